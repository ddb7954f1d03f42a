# What is the best use of two million doses a year in Uganda? The options make 48 plans.
#
#   hpvmicro optimise examples/best-use-of-doses.yaml --out best-use
country: uganda
end: 2124
agents: 50000
sets: 10
optimise:
  objective: cancers
  limit: {doses_per_year: 2000000, averaged_over: 5 years}
  options:
    - name: girls-9
      vaccination: [{vaccine: nonavalent, ages: 9, coverage: 80%, doses: 1}]
    - name: catch-up
      vaccination: [{vaccine: nonavalent, ages: 10-14, to: 2025, coverage: 80%, doses: 1}]
      vary: {ages: [10-14, 10-20, 10-25]}
    - name: boys
      vaccination: [{vaccine: nonavalent, sex: male, ages: 9, coverage: 80%, doses: 1}]
      vary: {coverage: [40%, 80%]}
    - name: boys-catch-up
      vaccination: [{vaccine: nonavalent, sex: male, ages: 10-14, to: 2025, coverage: 80%, doses: 1}]
