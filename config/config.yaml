# Every default, once. A scenario file needs only the keys that differ: see docs/config.md.

name: default # outputs go to resources/<name>/ and results/<name>/
system: null # a folder of system tables; null builds Northern Europe 2030
studies: [procurement, balancing, market_design, agents]

period:
  start: null # a date; null for the first day of the system's series
  days: null # null for all that the series cover
  sample_weeks: null # solve only this many weeks, spread evenly over the period

commitment: linear # or integer

solver:
  name: highs # or gurobi, cplex, scip
  gap: 0.003 # an integer window may stop this close to its bound; 0 is exact
  time_limit: 60 # seconds for each integer window
  options: {} # passed to the solver as they are

carriers: # which carriers of units.csv are wind, solar and hydro
  wind: [wind, onwind, offwind]
  solar: [solar, pv]
  hydro: [hydro, ror]

# ---------------------------------------------------------------- procurement study

market: # what a case has unless it says otherwise
  reserves: true # false drops every reserve requirement
  local_share: 0.6666666666666666 # of an area's requirement, on its own units
  cap_within_region: 0.1 # share of a corridor that may be held for reserve
  cap_between_regions: 0
  corridor_caps: {} # corridor: share, in place of the two caps above
  fixed_reservation: {} # corridor: share, closed to energy in every hour and open to reserve
  sharing: [] # such as {areas: [DK2, SE4], limit: 100}
  flow_based: true # false ignores the PTDFs
  clearing: co_optimised # or, with reserves first: sequential, market_based
  forecast: same_day # the energy prices that reserves-first bids expect; or previous_day
  mark_up: 1 # EUR/MW/h on corridor capacity under market_based (assumption)

cases: # each takes any key of `market`; null removes a case
  no_frr: { reserves: false }
  regional: {}
  integrated: { cap_between_regions: 0.3 }

reference_case: regional # savings are measured from this case

products: # null removes a product
  frr: {}

penalties:
  load_shedding: 10000 # EUR/MWh
  unprovided_frr: 10000 # EUR/MW/h

operation:
  min_times: false # obey min_up_time and min_down_time of units.csv
  ramps: false # obey ramp_limit of units.csv
  look_ahead: 0 # hours solved beyond each day, then discarded
  storage_level: 0.5 # share of capacity that storage starts with, and ends each window with
  storage_backing: 1 # hours for which storage must be able to deliver its reserve (assumption)
  tie_break: 0.001 # EUR/MW/h that picks among equal optima; not in reported costs

water: # all assumptions
  slope: 2 # the value rises by about this many % per % of capacity below the guide
  blocks_per_week: 8 # groups of similar hours in the year-long schedule
  lowest_guide: 0.1 # the guide curve stays between these shares of capacity
  highest_guide: 0.9

demand_response:
  countries: auto # Germany in Northern Europe 2030, none in your own system; or a list
  case: integrated # whose shedding leaves the load
  also_before: [regional] # other cases to solve on the original load, for their shedding

# ---------------------------------------------------------------- changes to any system

overrides:
  scale_capacity: {} # carrier: factor
  marginal_cost: {} # carrier or unit: EUR/MWh
  corridors: {} # name: {ntc_forward, ntc_backward}; a new DC link also has from_zone, to_zone
  scale_load: 1
  scale_requirements: 1

providers:
  storage: {} # name: {zone, carrier, p_max, hours, efficiency}
  demand_response: {} # name: {zone, p_max, price}
  wind_down_share: 0 # of wind's available output that may be downward reserve

sizing:
  method: static # or dynamic
  file: null # an hourly table of requirements, which wins where it has a column
  quantile: 0.99 # of the forecast error, in each direction
  load_error: 0.01 # standard deviations left to FRR, as shares of the hour's value (assumptions)
  wind_error: 0.04
  solar_error: 0.04
  reference_incident: {} # area: MW; an area not listed uses its static requirement

sweep: # see config/sweeps/
  scenarios: {} # name: overrides
  grid: {} # dotted key: values
