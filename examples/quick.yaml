# What would vaccinating girls do in Uganda, and what would screening add?
#
#   hpvmicro run examples/quick.yaml --out quick --report
country: uganda
start: 2025
end: 2124
agents: 50000
sets: 10
scenarios:
  - name: status-quo
  - name: girls
    vaccination:
      - {vaccine: nonavalent, sex: female, ages: 9-14, from: 2025, coverage: 90%, doses: 2}
  - name: girls-and-screening
    vaccination:
      - {vaccine: nonavalent, sex: female, ages: 9-14, from: 2025, coverage: 90%, doses: 2}
    screening:
      - {test: hpv, ages: [35, 45], from: 2030, coverage: 70%}
