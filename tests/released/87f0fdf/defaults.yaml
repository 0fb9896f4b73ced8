weather:
  source: measured
  year: 2018
  seed: 2030
  files: []
  pecd_folder: null
  pecd_column: null
  borrow: {}
  mean_factors: {}
  atlite:
    cutout: null
    onshore_turbine: Vestas_V112_3MW
    offshore_turbine: NREL_ReferenceTurbine_5MW_offshore
    panel: CSi
load:
  source: profile
  area_shares:
    DK1: 0.6
    DK2: 0.4
    50Hertz: 0.21
    TenneT: 0.31
    Amprion: 0.36
    TransnetBW: 0.12
  files: []
inflow:
  year: null
name: default
system: null
studies:
- procurement
- balancing
- market_design
- agents
period:
  start: null
  days: null
  sample_weeks: null
  minutes: 60
  interpolate: false
commitment: linear
solver:
  name: highs
  gap: 0.003
  time_limit: 30.0
  options: {}
carriers:
  wind:
  - wind
  - onwind
  - offwind
  solar:
  - solar
  - pv
  hydro:
  - hydro
  - ror
market:
  reserves: true
  local_share: 0.6666666666666666
  cap_within_region: 0.1
  cap_between_regions: 0.0
  corridor_caps: {}
  fixed_reservation: {}
  sharing: []
  flow_based: true
  clearing: co_optimised
  forecast: same_day
  mark_up: 1.0
  control_blocks: {}
  reserve_blocks: true
  delivery: corridor
cases:
  no_frr:
    reserves: false
    local_share: 0.6666666666666666
    cap_within_region: 0.1
    cap_between_regions: 0.0
    corridor_caps: {}
    fixed_reservation: {}
    sharing: []
    flow_based: true
    clearing: co_optimised
    forecast: same_day
    mark_up: 1.0
    control_blocks: {}
    reserve_blocks: true
    delivery: corridor
  regional:
    reserves: true
    local_share: 0.6666666666666666
    cap_within_region: 0.1
    cap_between_regions: 0.0
    corridor_caps: {}
    fixed_reservation: {}
    sharing: []
    flow_based: true
    clearing: co_optimised
    forecast: same_day
    mark_up: 1.0
    control_blocks: {}
    reserve_blocks: true
    delivery: corridor
  integrated:
    reserves: true
    local_share: 0.6666666666666666
    cap_within_region: 0.1
    cap_between_regions: 0.3
    corridor_caps: {}
    fixed_reservation: {}
    sharing: []
    flow_based: true
    clearing: co_optimised
    forecast: same_day
    mark_up: 1.0
    control_blocks: {}
    reserve_blocks: true
    delivery: corridor
reference_case: regional
products:
  frr:
    requirement_share: null
    carriers: null
    unit_share: null
    local_share: null
    corridor_cap: null
    price: 0.0
    penalty: null
    block_hours: null
penalties:
  load_shedding: 10000.0
  unprovided_frr: 10000.0
operation:
  min_times: false
  ramps: false
  losses: false
  look_ahead: 0
  storage_level: 0.5
  storage_backing: 1.0
  carry_storage: false
  tie_break: 0.001
water:
  method: foresight
  slope: 3.0
  blocks_per_week: 8
  local_reserve: 0.75
  longest_run: 168.0
  lowest_guide: 0.1
  highest_guide: 0.9
  futures: 7
  inflow_signal: 0.4
  horizon: 52
demand_response:
  countries: auto
  case: integrated
  also_before:
  - regional
cable_values:
  days: 0
  shares:
  - 0.05
  - 0.1
  - 0.2
  - 0.3
  - 0.5
  - 1.0
overrides:
  scale_capacity: {}
  marginal_cost: {}
  corridors: {}
  scale_load: 1.0
  scale_requirements: 1.0
  co2_price: 0.0
  outages: {}
providers:
  storage: {}
  demand_response: {}
  wind_down_share: 0.0
sizing:
  method: static
  file: null
  quantile: 0.99
  load_error: 0.01
  wind_error: 0.04
  solar_error: 0.04
  reference_incident: {}
sweep:
  scenarios: {}
  grid: {}
  pecd_folder: null
reading:
  timezone: null
  day_first: null
  decimal: null
  encoding: null
  sheet: null
  max_gap_hours: 3.0
  files: {}
europe:
  countries: null
  capacities: thesis
  demand: null
  net_export: {}
  co2_price: 76.0
  fuel_prices:
    nuclear: 0.46
    lignite: 1.1
    hard_coal: 2.19
    gas: 7.23
    light_oil: 13.26
    heavy_oil: 9.88
    biofuel: 3.19
  fixed_cost_share: 0.1
  availability:
    winter: 0.92
    summer: 0.8
    shoulder: 0.86
    shift: 0.0
  reserve_carriers:
  - gas
  - hard coal
  - oil
  - hydro
  reserve_share: 0.2
  merge_below: 150.0
  ntc: bundled
  shift_key: flat
  line_rating_share: 0.7
  losses:
    ac: 0.01
    dc: 0.03
  skagerrak_reservation: 100.0
plan:
  name: null
  requirements: eraa2023
  downward_share:
    DK1: 0.3
    DK2: 0.1
  co2_price: 113.4
  fuel_prices:
    nuclear: 1.68
    gas: 6.29
    oil: 11.74
    hydrogen: 17.64
  offers:
    hydro:
      share: 0.2
      cost: 1.0
    thermal:
      share: 0.2
      cost: 1.0
    standstill:
      share: 1.0
      cost: 5.0
    battery:
      share: 1.0
      cost: 3.0
    pumped_hydro:
      share: 0.5
      cost: 2.0
    demand_response:
      share: 0.2
      cost: 10.0
    electrolyser:
      share: 0.2
      cost: 5.0
    wind:
      share: 0.2
      cost: 3.0
  offer_cost_factor: 1.0
backtest:
  year: null
  case: regional
  prices_file: null
calibration:
  lignite_price: 1.5
  coal_delivery: 0.0
  gas_delivery: 0.0
  british_gas_delivery: 1.3
  lignite_availability: 0.79
  coal_availability: 0.65
  gas_in_market: 0.5
  british_gas_in_market: 0.89
  pumped_in_market: 0.65
  summer_outages: 0.11
  heat_led_share: 0.19
  gas_start_factor: 0.33
  ntc_de_nl: 2000.0
  ntc_dk1_de: 1100.0
  storable_share: 0.78
  lake_spread: 5.0
  river_spread: 15.0
  peak_efficiency: 0.65
  normal_inflow: 0.89
market_design:
  seed: 0
  reliability: 0.99
  reserved_share: 0.15
  value_of_lost_load: 1000.0
  shortfall_price: 500.0
  default_offer_price: 0.1
  by_area: true
  scenarios_file: null
  sweep:
    system: null
    penetrations:
    - 0.0
    - 0.05
    - 0.1
    - 0.15
    - 0.2
    - 0.25
    - 0.3
    - 0.35
    - 0.4
    - 0.45
    - 0.5
    - 0.55
    - 0.6
    - 0.65
    - 0.7
    - 0.75
    - 0.8
    margins:
    - area: area_1
      alpha: 3.78
      beta: 1.62
    - area: area_2
      alpha: 5.67
      beta: 6.48
    correlation: 0.35
    scenarios: 100
    fresh_scenarios: 5000
    surface:
      corridor: tie-line
      penetration: 0.24
      capacities:
      - 50.0
      - 100.0
      - 150.0
      - 200.0
      - 300.0
      - 400.0
      - 500.0
      - 600.0
      - 800.0
      shares:
      - 0.0
      - 0.05
      - 0.1
      - 0.15
      - 0.2
      - 0.25
      - 0.3
      - 0.35
      - 0.4
      - 0.45
      - 0.5
      - 0.6
      - 0.7
      - 0.8
      - 0.9
      - 1.0
      offers:
      - carrier: ocgt
        share: 0.5
        price: 0.15
      - carrier: igcc
        share: 0.4
        price: 0.3
      - carrier: ccgt
        share: 0.4
        price: 0.3
  hours:
    count: 16
    forecast_error: 0.05
    correlation: 0.35
    scenarios: 40
    fresh_scenarios: 200
    link_shares:
    - 0.0
    - 0.3
    - 0.5
    - 0.75
    - 1.0
    link_scenarios: 20
agents:
  seed: 1
  runs: 10
  rounds: 1000
  round_minutes: 15
  options:
  - -0.02
  - -0.01
  - -0.005
  - 0.0
  - 0.005
  - 0.01
  - 0.02
  recency: 0.9
  choice_scale: 0.01
  exploration: 0.1
  national_share: 0.02
  net_swing: true
  price_response: 0.7
  default_tables: measured
  areas_file: null
  borders_file: null
  ladders_file: null
  flows_file: null
  bid_lists: {}
  case: null
  markup: 0.1
  max_bids: 60
  sensitivities:
    border_room:
    - 0.5
    - 0.1
    scheduled_flow:
    - 0.0
    - 2.0
    ladder:
    - 1.1
    - 3.0
    brps:
    - 0.5
    - 2.0
    forecast_error:
    - 0.5
    - 1.5
    autocorrelation:
    - 0.0
    swing:
    - 0.0
    - 2.0
    choice_scale:
    - 0.1
    - 10.0
    price_response:
    - 0.0
    - 6.0
    - 20.0
    learning:
    - 0.0
balancing:
  sample_weeks: 4
  cases:
    I:
      exchange: area
      area_share: 1.0
      region_share: 1.0
      open_countries: []
      open_regions: []
    II:
      exchange: country
      area_share: 1.0
      region_share: 1.0
      open_countries: []
      open_regions: []
    III:
      exchange: all
      area_share: 1.0
      region_share: 1.0
      open_countries: []
      open_regions: []
    IV:
      exchange: all
      area_share: 0.75
      region_share: 1.0
      open_countries: []
      open_regions: []
    V:
      exchange: all
      area_share: 0.75
      region_share: 0.75
      open_countries: []
      open_regions: []
  regions: {}
  joint_countries: []
  redispatch_within: region
  built_in:
    regions:
      DK1: Nordic
    open_regions:
    - Nordic
    joint_countries:
    - 'NO'
    - SE
    - DK
  mark_ups:
    redispatch: 1.05
    hydro: 1.1
    thermal: 1.5
  imbalance:
    seed: 1
    spread: 3.2
    persistence: 0.65
    measured: {}
    wind_error: 0.21
    wind_left: 0.2
    wind_persistence: 0.85
    recorded: []
  schedules: null
  figures:
    case: null
    areas: null
    region: null
