country: south-africa
history: reported
agents: 50000
scenarios: [{name: now, continue_current: true}]
optimise:
  objective: deaths
  limit: {budget_per_year: 1e12, until: 2044, averaged_over: 5}
  options:
    - name: nonavalent
      vaccination: [{vaccine: nonavalent, ages: 9, coverage: 90%, doses: 1}]
    - name: women-with-hiv
      screening: [{algorithm: who-4, ages: 25-49, every: 3, coverage: 70%, hiv: positive}]
    - name: other-women
      screening: [{algorithm: who-2, ages: [35, 45], coverage: 70%, hiv: negative}]
      vary: {algorithm: [who-1, who-2]}
    - name: therapeutic
      therapeutic_vaccination: [{vaccine: virus-clearing, ages: 30-49, from: 2035, coverage: 70%}]
    - name: second-chance
      vaccination: [{vaccine: nonavalent, ages: 15-24, to: 2026, coverage: 50%, doses: 1, eligible: everyone}]
