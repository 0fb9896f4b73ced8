# Northern Europe as it was in 2024: see docs/backtest.md.
name: backtest-2024
studies: [procurement, backtest]
backtest:
  year: 2024
cases: # only the market as it was
  no_frr: null
  integrated: null
penalties:
  unprovided_frr: 1000 # reserve gives way before load is shed (assumption)
operation:
  look_ahead: 4
  reserve_along_curves: true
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
  # the rest of the market: fitted to 2024
  lignite_price: 1.5
  coal_delivery: -1.8
  gas_delivery: -2.3
  lignite_availability: 0.69
  coal_availability: 0.57
  gas_in_market: 0.4
  british_gas_in_market: 0.74
  heat_led_share: 0.175
  gas_start_factor: 0.55
  markup: 15
  neighbour_response: 0.22
  neighbour_price: 0.685
  neighbour_swing: 0.42
  lignite_must_run: 0.15
  premium_bid: -30
  ntc_de_nl: null
  ntc_dk1_de: null
  flow_quantile: 0.55
  british_gas_delivery: -2.5
  export_quantile: 0.405
  # hydro's reserve: fitted to 2024, as are the shares and prices under `products`
  hydro_min_load: 0.5
  hydro_reserve_share: 0.12
market: # see docs/backtest-reserves.md
  local_share: 0
  cap_within_region: 0.2 # both products together; `exchange` says which borders are open
  cap_between_regions: 0.2
  cap_basis: rating
  scarcity_cap: 0.2
  exchange:
    fcr: []
    afrr: [{ areas: ["NO", SE, FI, DK2], cap: 0.1 }]
    mfrr:
      - { areas: ["NO"], cap: 0.1 }
      - { areas: [SE], cap: 0.1 }
      - { areas: [DK], cap: 0.1 }
      - { areas: [DK, SE, FI], cap: 0.1, start: "2024-11-19T00:00+01:00" }
products:
  frr: null
  fcr:
    providers:
      hydro: { up: { share: 0.12 }, down: { share: 0.12 } }
      battery: { up: { share: 1 }, down: { share: 1 } }
  afrr:
    block_hours_in: { DE: 4 }
    timezone: Europe/Berlin
    providers:
      hydro: { up: { share: 0.015, price: 12 }, down: { share: 0.015, price: 8 } }
      gas: &thermal { up: { share: 0.2, price: 15 }, down: { share: 0.2, price: 15 } }
      hard coal: *thermal
      pumped hydro: &pumped { up: { share: 0.26, price: 9 }, down: { share: 0.26, price: 6 } }
      battery: &battery { up: { share: 0.6, price: 9 }, down: { share: 0.6, price: 6 } }
      SE3 battery: null # assumption: Sweden's batteries sold FCR
  mfrr:
    block_hours_in: { DE: 4 }
    timezone: Europe/Berlin
    providers:
      hydro:
        up: { share: 0.06, price: 9, last_price: 37, standstill: true }
        down: { share: 0.12, price: 0 }
      gas engines: { up: { share: 1, price: 1, last_price: 7 } }
      oil: { up: { share: 0.4, price: 5, last_price: 17 } }
      wind: &subsidised { down: { share: 0.07, price: 12 } }
      biofuel: *subsidised
      pumped hydro: *pumped
      battery: *battery
      SE3 battery: null
      SE4 oil: null # assumption: it is the TSO's own reserve for disturbances
