country: india
agents: 50000
optimise:
  objective: deaths
  limit: {budget: 1e12}
  options:
    - name: girls
      vaccination: [{vaccine: nonavalent, ages: 9, coverage: 80%, doses: 1}]
      vary: {coverage: [50%, 70%, 90%]}
    - name: catch-up
      vaccination: [{vaccine: nonavalent, ages: 10-14, to: 2025, coverage: 80%, doses: 1}]
      vary: {ages: [10-14, 10-25]}
    - name: screening
      screening: [{test: hpv, ages: 35, coverage: 70%}]
      vary: {ages: [35, [35, 45], [30, 40, 50]]}
