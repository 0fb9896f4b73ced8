# Northern Europe as it was in 2018, the year that the model was calibrated on: see docs/backtest.md.
name: backtest-2018
studies: [procurement, backtest]
backtest:
  year: 2018
cases: # reserve stayed within its region then
  no_frr: null
  integrated: null
penalties:
  unprovided_frr: 1000 # reserve gives way before load is shed (assumption)
operation:
  look_ahead: 12
water:
  method: rolling
  blocks_per_week: 5
  local_reserve: 0 # its default is fitted to the thesis's system
