# Northern Europe as it was in 2018: see docs/backtest.md.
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
  futures: 3
  inflow_signal: 0.45
  snow_signal: 0.4
  spill_above: 0.88
calibration:
  # hydro: fitted to 2017, 2018 and 2024 together
  zonal_hydro: true
  normal_inflow: 0.972
  storable_share: 0.92
  lake_spread: 0
  river_spread: 0
  lake_premium: 0.3
  river_premium: 0.66
  peak_efficiency: 0.8
  # the rest of the market: fitted to 2018
  british_gas_delivery: 0.9
  neighbour_response: 0.22
  neighbour_price: 1.02
  neighbour_swing: 0.2
