# 2030 as it is planned today: TYNDP 2024 National Trends, on the model that passed the back-test.
# docs/tyndp2024.md has its sources, assumptions and results.
name: tyndp2024
studies: [procurement]
plan:
  name: tyndp2024
market:
  local_share: 0
operation:
  look_ahead: 12
  carry_storage: true
water:
  method: rolling
  blocks_per_week: 5
  local_reserve: 0 # its default is fitted to the thesis's system
cable_values:
  days: 24
