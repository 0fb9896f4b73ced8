# One winter week, coarser water values and smaller samples, to see the whole workflow run.
name: quick
period:
  days: 7
water:
  blocks_per_week: 2
market_design:
  sweep: { fresh_scenarios: 500 }
  hours: { count: 3 }
agents:
  rounds: 200
