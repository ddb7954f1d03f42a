# Kenya changes to one dose of the nonavalent vaccine: what would each coverage cost, who pays, and how sure is the choice?
# The prices and the donor's share are illustrative.
#
#   hpvmicro run examples/budget.yaml --out budget --report
country: kenya
history: reported
end: 2124
agents: 50000
sets: 10
vaccines:
  nonavalent: {price: {2025: 4-8, 2035: 2-6}}
costs:
  delivery: 1-4
  cancer_care: {value: 1500, low: 700, high: 3000}
  wastage: 5%
  donor_share: {2025: 80%, 2030: 80%, 2035: 0}
threshold: 25%
scenarios:
  - {name: as-now, continue_current: true}
  - name: one-dose
    vaccination:
      - {vaccine: nonavalent, ages: 9, coverage: 90%, doses: 1, start_up: 1e6-3e6}
      - {vaccine: nonavalent, ages: 10-18, to: 2025, coverage: 70%, doses: 1, delivery: 5}
    vary: {vaccination.1.coverage: [70%, 80%, 90%], vaccination.1.sex: [female, both]}
