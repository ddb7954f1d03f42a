# India vaccinates 80% of girls at 9, with one dose. In what order should it add catch-ups, boys and higher coverage?
# The options make 150 strategies. With --all every one is simulated, and plans.csv ranks them.
#
#   hpvmicro optimise examples/rank-strategies.yaml --out ranking --all
country: india
end: 2124
sets: 10
scenarios:
  - name: girls-9
    vaccination: [&girls {vaccine: nonavalent, ages: 9, coverage: 80%, doses: 1}]
optimise:
  options:
    - name: catch-up
      vaccination: [{<<: *girls, to: 2025}]
      vary: {ages: [10-14, 10-20, 10-25, 10-30, 10-35]}
    - name: boys
      vaccination: [{<<: *girls, sex: male}]
      vary: {ages: [9, 9-14, 9-20, 9-25]}
    - name: more-girls
      vaccination: [{<<: *girls, top_up: true}]
      vary: {coverage: [85%, 90%, 95%, 100%]}
