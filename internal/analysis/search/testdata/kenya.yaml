country: kenya
history: reported
agents: 50000
scenarios: [{name: now, continue_current: true}]
optimise:
  objective: dalys
  limit: {budget: 1e12}
  options:
    - name: girls
      vaccination: [{vaccine: nonavalent, ages: 9, coverage: 90%, doses: 1}]
    - name: boys
      vaccination: [{vaccine: nonavalent, sex: male, ages: 9, coverage: 80%, doses: 1}]
    - name: catch-up
      vaccination: [{vaccine: nonavalent, ages: 10-14, to: 2025, coverage: 80%, doses: 1}]
      vary: {ages: [10-18, 10-26]}
    - name: screening
      screening: [{algorithm: who-2, ages: [35, 45], coverage: 70%}]
    - name: treat
      cancer_treatment: {coverage: 90%}
