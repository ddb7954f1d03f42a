country: my-nigeria-fitted
scenarios:
  - name: status-quo
  - name: girls-9
    vaccination:
      - {vaccine: nonavalent, sex: female, ages: 9, from: 2025, coverage: 80%, doses: 2}
