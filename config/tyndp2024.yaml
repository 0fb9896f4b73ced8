# 2030 as it is planned today: TYNDP 2024 National Trends, on the markets of the back-test of 2024.
# docs/tyndp2024.md has its sources, assumptions and results.
name: tyndp2024
studies: [procurement]
plan:
  name: tyndp2024
  reserve_markets: true
  neighbour_floor: 2 # assumption: above the cost of wind, so a surplus is exported before it is curtailed
  curtailed: { DE: 0.035, GB: 0.045, NL: 0.07, DK: 0.03, FI: 0.03 } # assumption: as much as we curtail
market: # today's cooperation
  local_share: 0
  control_blocks: # each keeps half of its requirement (SO GL Annex VII; assumed for Nordic and GB)
    Nordic: { areas: [NO1, NO2, NO3, NO4, NO5, SE1, SE2, SE3, SE4, FI, DK2] }
    Germany-DK1: { areas: [DE, DK1] }
    NL: { areas: [NL] }
    GB: { areas: [GB] }
  cap_within_region: 0.2 # both products together; `exchange` says which borders are open
  cap_between_regions: 0.2
  cap_basis: rating
  exchange:
    fcr: []
    afrr: [&nordic { areas: ["NO", SE, FI, DK2], cap: 0.1 }]
    mfrr: [{ areas: ["NO"], cap: 0.1 }, { areas: [DK, SE, FI], cap: 0.1 }]
cases:
  national: { national: true }
  regional: {}
  nordic_20:
    cap_within_region: 0.4
    cap_between_regions: 0.4
    exchange:
      fcr: []
      afrr: [{ areas: ["NO", SE, FI, DK2], cap: 0.2 }]
      mfrr: [{ areas: ["NO"], cap: 0.2 }, { areas: [DK, SE, FI], cap: 0.2 }]
  integrated: # the internal market. The Nordic grid keeps its caps
    cap_within_region: 0.3
    cap_between_regions: 0.3
    exchange:
      fcr: []
      afrr: &internal [{ areas: ["NO", SE, FI, DK, DE, NL] }, *nordic]
      mfrr: *internal
  with_britain:
    cap_within_region: 0.3
    cap_between_regions: 0.3
    exchange:
      fcr: []
      afrr: &all [{ areas: ["NO", SE, FI, DK, DE, NL, GB] }, *nordic]
      mfrr: *all
products: # as fitted to 2024, but for the assumptions: see docs/backtest-reserves.md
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
      hydrogen: *thermal # assumption
      pumped hydro: &pumped { up: { share: 0.26, price: 9 }, down: { share: 0.26, price: 6 } }
      battery: &battery { up: { share: 0.6, price: 9 }, down: { share: 0.6, price: 6 } }
      # assumption: flexible load asks what storage does
      electrolyser: &load { up: { share: 0.2, price: 9 }, down: { share: 0.2, price: 6 } }
  mfrr:
    block_hours_in: { DE: 4 }
    timezone: Europe/Berlin
    providers:
      hydro:
        up: { share: 0.06, price: 9, last_price: 37, standstill: true }
        down: { share: 0.12, price: 0 }
      DK1 gas turbine: { up: { share: 1, price: 1, last_price: 7 } } # the engines of 2024
      # assumption: the ladder of 2024's turbines, 5 to 17 on 40 % of the plant, goes on to all of it
      oil: &turbines { up: { share: 1, price: 7, last_price: 37 } }
      gas turbine: *turbines
      onwind: &subsidised { down: { share: 0.07, price: 12 } }
      offwind: *subsidised
      biofuel: *subsidised
      pumped hydro: *pumped
      battery: *battery
      electrolyser: *load
      demand response: { up: { share: 0.2, price: 9 } }
penalties:
  unprovided_frr: 1000 # reserve gives way before load is shed (assumption)
operation:
  look_ahead: 12
  reserve_along_curves: true
water:
  method: rolling
  blocks_per_week: 5
  local_reserve: 0 # its default is fitted to the thesis's system
  futures: 3
  inflow_signal: 0.45
  snow_signal: 0.4
  spill_above: 0.88
calibration: # hydro as in the back-tests
  zonal_hydro: true
  normal_inflow: 1 # the inflow is the plan's own, and operators know its mean
  storable_share: 0.92
  lake_spread: 0
  river_spread: 0
  lake_premium: 0.3
  river_premium: 0.66
  peak_efficiency: 0.8
  hydro_min_load: 0.5
  hydro_reserve_share: 0.12
cable_values:
  days: 24
  shares: [0.1, 0.2, 0.3]
