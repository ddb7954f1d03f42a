country: nigeria
agents: 50000
optimise:
  limit: {doses: 1e12}
  options:
    - name: routine
      vaccination: [{vaccine: bivalent, ages: 9, coverage: 80%, doses: 1, sex: female}]
      vary: {ages: [9, 14], sex: [female, both], doses: [1, 2], coverage: [60%, 90%]}
    - name: catch-up
      vaccination: [{vaccine: bivalent, ages: 10-14, to: 2025, coverage: 80%, doses: 1}]
      vary: {ages: [10-18, 10-25]}
