country: benin
agents: 50000
optimise:
  objective: dalys
  limit: {budget_per_year: 1e12, averaged_over: 10}
  options:
    - name: routine
      vaccination: [{vaccine: bivalent, ages: 9, coverage: 70%, doses: 1}]
      vary: {vaccine: [bivalent, quadrivalent, nonavalent]}
    - name: older-girls
      vaccination: [{vaccine: bivalent, ages: 15-20, to: 2027, coverage: 60%, doses: 2}]
    - name: screening
      screening: [{test: via, ages: 30-49, every: 10, coverage: 50%}]
      vary: {test: [via, hpv]}
    - name: treatment
      cancer_treatment: {coverage: 70%}
