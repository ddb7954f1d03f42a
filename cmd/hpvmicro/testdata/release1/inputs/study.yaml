# Every key of release 1's study file, and each of its vaccines and tests.
version: 1
country: uganda
start: 2025
end: 2036
burn_in: 40
agents: 4000
sets: 2
replicates: 1
seed: 11
parameters: {screening_ever: 0.3, invasion: 0.1}
vaccines:
  local:
    genotypes: [16, 18]
    cross_protection: {31: 0.5}
    take: {18: 0.9}
    degree: 95%
    duration: lifelong
    one_dose: {take: 85%, duration: {mean: 4 years, sd: 2 years}}
    two_doses: {degree: 90%, duration: {mean: 6 years, distribution: exponential}}
    three_doses: {duration: 8 years}
    price: {value: 1.5, source: A tender}
    source: A trial
  plain: {like: bivalent, cross_protection: none}
tests:
  sixteen: {like: hpv, genotypes: [16, 18], cost: 0, source: A study}
  own: {positive: {no_infection: 0.1, infection: 0.2, cin1: 0.4, cin2: 0.6, cin3: 0.7, cancer: 0.9}, management: colposcopy, cost: 2}
costs: {delivery: 1.44, cancer_care: 900, colposcopy: 15, treatment: {value: 18, source: A survey}, warts: 3}
disability:
  diagnosis: {weight: 0.3}
  controlled: {years: 3}
  metastatic: {weight: 0.45, source: A table}
  terminal: {weight: 0.569}
  warts: {weight: 0.02, years: 0.1}
discount: 5%
scenarios:
  - name: status-quo
  - name: capped
    dose_cap: {2025: 1500000, 2030: 900000}
    vaccination:
      - {vaccine: nonavalent, sex: female, ages: 9, coverage: 80%, doses: 2, second_dose: {after: 2 years, coverage: 90%}}
      - {vaccine: quadrivalent, sex: both, ages: 10-14, from: 2025, to: 2028, coverage: 70%, doses: 1}
      - {vaccine: bivalent, ages: 16, pause: 2027-2028, coverage: {2025: 20%, 2032: 60%}, eligible: everyone}
    screening:
      - {test: hpv, ages: [35, 45], from: 2027, coverage: {2027: 45%, 2033: 90%}, triage: sixteen, management: colposcopy}
      - {test: cytology, sex: female, ages: 25, coverage: 60%}
  - name: own-products
    vaccination:
      - {vaccine: local, ages: 9-25, coverage: 70%, doses: 3, second_dose: {coverage: 70%}, third_dose: {after: 1 year, coverage: 50%}}
      - {vaccine: plain, sex: male, ages: [9, 12], coverage: 50%, eligible: unvaccinated}
    screening:
      - {test: via, ages: 30-49, every: 3, to: 2034, pause: 2030, coverage: 70%, attendance: independent, loss: 20%}
      - {test: own, ages: [50-54, 55-59], coverage: 50%, attendance: same}
