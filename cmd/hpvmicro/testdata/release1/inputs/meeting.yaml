# Programmes that meet, and years before 2020: what later editions do differently.
country: nigeria
start: 2015
end: 2022
burn_in: 30
agents: 4000
sets: 1
scenarios:
  - name: together
    vaccination:
      - {vaccine: bivalent, ages: 9-14, coverage: {2015: 10%, 2016: 80%}}
    screening:
      - {test: via, ages: 30-49, every: 2, coverage: 80%}
      - {test: hpv, ages: 30-49, every: 2, coverage: 60%}
      - {test: via, ages: [30, 49], every: 5, coverage: 35%, attendance: independent}
      - {test: cytology, ages: 25-35, every: 1, coverage: 35%, attendance: independent}
