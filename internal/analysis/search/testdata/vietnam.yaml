# One dose wanes, and protects fewer.
country: vietnam
agents: 50000
vaccines: {bivalent: {one_dose: {take: 85%, duration: 20 years}}}
optimise:
  limit: {doses_per_year: 1e9, averaged_over: 10}
  options:
    - name: girls
      vaccination: [{vaccine: bivalent, ages: 12, coverage: 70%, doses: 1}]
      vary: {doses: [1, 2, 3]}
    - name: boys
      vaccination: [{vaccine: bivalent, sex: male, ages: 12, coverage: 70%, doses: 1}]
      vary: {doses: [1, 2]}
    - name: women
      vaccination: [{vaccine: bivalent, ages: 13-18, to: 2025, coverage: 60%, doses: 2}]
      vary: {ages: [13-18, 13-26, 13-35]}
