country: peru
history: reported
agents: 50000
optimise:
  limit: {doses: 1e12, until: 2044}
  options:
    - name: girls
      vaccination: [{vaccine: nonavalent, ages: 9, coverage: 60%, doses: 1}]
      vary: {ages: [9, 12, 15]}
    - name: boys
      vaccination: [{vaccine: nonavalent, sex: male, ages: 9, coverage: 60%, doses: 1}]
      vary: {ages: [9, 9-20]}
    - name: women
      vaccination: [{vaccine: nonavalent, ages: 21-25, to: 2025, coverage: 70%, doses: 2}]
      vary: {ages: [21-25, 21-30, 21-40]}
