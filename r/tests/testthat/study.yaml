# The tests write this study in Python and in R too. Its names and numbers are ones that a careless writer would change.
country: uganda
agents: 2000
sets: 2
end: 2044
burn_in: 30
seed: 100000
scenarios:
  - name: "no"
  - name: "1e5"
    vaccination:
      - {vaccine: bivalent, ages: [9, 10, 11], coverage: {2025: 0.30000000000000004, 2030: 0.9}, top_up: true}
  - name: 'dépistage "à 35" 💉'
    screening:
      - {test: hpv, ages: 35, coverage: 0.3333333333333333}
      - {test: via, ages: 45, coverage: 0.00001}
