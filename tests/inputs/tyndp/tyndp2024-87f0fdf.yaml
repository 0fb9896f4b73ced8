# 2030 as it is planned today: TYNDP 2024 National Trends, on the model that passed the back-test.
# docs/tyndp2024.md has its sources, assumptions and results.
name: tyndp2024
studies: [procurement]
plan:
  name: tyndp2024
market:
  local_share: 0 # today's markets set no minimum for a bidding zone
  control_blocks: # each keeps half of its requirement (SO GL Annex VII; assumed for Nordic and GB)
    Nordic: { areas: [NO1, NO2, NO3, NO4, NO5, SE1, SE2, SE3, SE4, FI, DK2] }
    Germany-DK1: { areas: [DE, DK1] }
    NL: { areas: [NL] }
    GB: { areas: [GB] }
penalties:
  unprovided_frr: 1000 # reserve gives way before load is shed (assumption)
operation:
  look_ahead: 12
  carry_storage: true
water:
  method: rolling
  blocks_per_week: 5
  local_reserve: 0 # its default is fitted to the thesis's system
cable_values:
  days: 24
