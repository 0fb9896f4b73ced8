# One winter week, and smaller samples in the other studies, to see the whole workflow run.
name: quick
period:
  days: 7
market_design:
  sweep: { fresh_scenarios: 500 }
  hours: { count: 3 }
agents:
  rounds: 200
