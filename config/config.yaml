# Every default, once. A scenario file needs only the keys that differ: see docs/config.md.
# The manual's reference of config keys is made from these comments and the schema.

name: default # outputs go to resources/NAME/ and results/NAME/. Use letters, digits, `_`, `-` and `.`
# a folder of system tables, as in docs/inputs.md. null builds the thesis's system, the plan's or a past
# year
system: null
studies: [procurement, balancing, market_design, agents] # those to run

period: # the days to solve, in UTC, and their steps
  # null for the first day of the system's series. The thesis's and the plan's systems run on the calendar
  # of `weather.year`, and a date in their own year means the same day there
  start: null
  days: null # null for all that the series cover
  # solve only this many weeks, spread evenly. Totals are for those weeks, and not scaled to a year
  sample_weeks: null
  parts: 1 # solve each case in this many independent jobs: see docs/performance.md#a-year-in-parts
  minutes: 60 # the length of a step of the day-ahead market: see docs/market-rules.md#time-steps
  interpolate: false # shape hourly load, wind and solar within the hour, in place of holding them

commitment: linear # whether a unit may be partly online

solver: # the solver of the day-ahead market and of the balancing study
  # all but highs need their Python package. CI tests highs and scip; gurobi and cplex are tested only where
  # they are installed. Water values, the choice among equally valid prices and the market design study
  # always use HiGHS
  name: highs
  gap: 0.003 # integer commitment stops this close to the bound, as a share of it over the period; 0 is exact
  time_limit: 30 # seconds of branching for each integer window
  # passed to the solver under its own names, such as `{threads: 2}`. One that it does not accept stops the
  # run
  options: {}
  # with pypsa, `n.optimize` solves each window, which is slower: see docs/own-constraints.md#back-ends
  backend: arrays
  # a Python file with your own constraints and costs, as in docs/own-constraints.md. It selects pypsa
  extra_functionality: null

carriers: # which carriers of units.csv are wind, solar and hydro
  wind: [wind, onwind, offwind]
  solar: [solar, pv]
  hydro: [hydro, ror]

# settles what your own files leave open, and null goes by what the file shows: see docs/reading.md#settings
reading:
  timezone: null # of time stamps that have no offset, such as UTC or Europe/Oslo
  day_first: null # true if 01/02/2030 is 1 February, false if it is 2 January
  decimal: null # the decimal mark, "." or ","
  encoding: null # of text that is not Unicode or Windows-1252, such as cp1250
  sheet: null # which sheet of a workbook to read
  max_gap_hours: 3 # gaps in a series up to this long are interpolated, longer ones refused
  files: {} # the same keys and more, by file name or pattern, such as `load.csv: {timezone: Europe/Oslo}`

# ---------------------------------------------------------------- the thesis's system

europe: # the thesis's system: see docs/data.md
  # those to model, such as `["NO", SE, FI, DK]`, also of the plan. The rest become neighbours: see
  # docs/market-rules.md#part-of-the-system
  countries: null
  capacities: thesis # the fleet. The TYNDP 2020 scenarios download their workbook, and bring their own demand
  demand: null # TWh a year in all; null for 1,367.1, or a TYNDP 2020 scenario's own
  net_export: {} # TWh a year to outside neighbours, by country, such as `{DE: 20, FI: -5}`
  co2_price: 76 # EUR/t
  fuel_prices: # EUR/GJ
    nuclear: 0.46
    lignite: 1.10
    hard_coal: 2.19
    gas: 7.23
    light_oil: 13.26
    heavy_oil: 9.88
    biofuel: 3.19
  fixed_cost_share: 0.1 # the share of the full-load running cost that is paid for being online (assumption)
  availability: # of thermal units (assumption)
    winter: 0.92 # November to March
    summer: 0.80 # May to September
    shoulder: 0.86 # April and October
    shift: 0 # added to all three; 0.05 is five points more
  # those that give reserve. With tyndp2018-st, tyndp2018-dg or a TYNDP 2020 scenario, add biofuel, or SE4
  # and Denmark fall short
  reserve_carriers: [gas, hard coal, oil, hydro]
  reserve_share: 0.2 # the share of such a unit's capacity that it may hold in each direction
  # MW under which a row of units joins another of its carrier and area. 0 keeps all, and solves more slowly
  merge_below: 150
  # bundled has AC borders from data/ and HVDC from the thesis. The others take all borders from that plan's
  # download
  ntc: bundled
  # how a zone's net position spreads over its buses. The grid has no load by bus, so that cannot be a key
  shift_key: flat
  line_rating_share: 0.7 # NTC as a share of the thermal rating, where none is published (assumption)
  # the share of a corridor's flow that is lost, in the balancing study and with `operation.losses`
  # (assumption)
  losses: { ac: 0.01, dc: 0.03 }
  skagerrak_reservation: 100 # MW taken off the cable both ways, and moved from DK1's requirement to NO2's

weather: # wind, solar and run-of-river of the thesis's and the plan's systems
  source: measured # measured has 2017 to 2019, 2023 and 2024, and dispaset has 2016
  year: 2018 # the weather year, and the calendar of load and inflow
  seed: 2030 # of synthetic weather
  files: [] # they replace the source where they reach: see docs/own-weather.md
  pecd_folder: null # a folder of PECD's wind and solar files, which replace the source too
  pecd_column: null # their column, such as WS07; null for that of `year`
  borrow: {} # a series, and the one that it follows, such as `NO solar: DK solar`
  mean_factors: {} # the annual mean to which each zone of a series is scaled, such as `DE onwind: 0.25`
  atlite: # the weather of `source: atlite`. The turbines and the panel are names from atlite's library
    # a netCDF file with wind, influx and temperature. null downloads ERA5 to resources/cutouts/, which
    # needs a Copernicus account
    cutout: null
    onshore_turbine: Vestas_V112_3MW
    offshore_turbine: NREL_ReferenceTurbine_5MW_offshore
    panel: CSi

load: # how each country's annual demand spreads over zones and hours
  source: profile # a profile fitted to 2016 and laid on the weather year, or 2016 as it was observed
  # each area's share of its country's load, which sum to 1 (assumptions). Norway and Sweden have observed
  # shares, and the plan's system has its own
  area_shares:
    {DK1: 0.6, DK2: 0.4, 50Hertz: 0.21, TenneT: 0.31, Amprion: 0.36, TransnetBW: 0.12}
  files: [] # they replace the source for the countries that they hold: see docs/own-weather.md

inflow: # to Nordic hydro
  year: null # 1983 to 2016; null for the weekly mean of 1983 to 2015

# ---------------------------------------------------------------- the plan's system

plan: # the plan's system: see docs/tyndp2024.md
  # tyndp2024 makes TYNDP 2024 National Trends the system. `weather`, `load`, `inflow` and
  # `europe.countries` still apply
  name: null
  year: 2030 # the year of the plan: see docs/tyndp2024.md#2040
  add_countries: [] # any of PL, LT, LV and EE, each as a zone in place of its share of the neighbours
  # the edition of ERAA whose FCR and FRR hold. That of 2025 gives Norway 3,000 MW, which is more than the
  # shares fitted to 2024 offer, so raise those with it
  requirements: eraa2023
  # each zone buys afrr, mfrr and fcr from the `providers` of `products`, in place of one frr. Gas turbines
  # and rivers then have the carriers `gas turbine` and `ror`
  reserve_markets: false
  # by zone, the downward requirement as a share of the upward. These are as Energinet bought in 2024 and
  # 2025, and elsewhere it is 1 (assumption)
  downward_share: { DK1: 0.3, DK2: 0.1 }
  # by country, the share of its wind that the plan's own run curtailed, and that is added back. It does not
  # apply to your own weather files
  curtailed: {}
  neighbour_floor: 0 # EUR/MWh below which no neighbour's price falls
  co2_price: 113.4 # EUR/t in 2030
  fuel_prices: # EUR/GJ in 2030
    { nuclear: 1.68, gas: 6.29, oil: 11.74, hydrogen: 17.64, hard_coal: 1.78, lignite: 1.8, oil_shale: 1.86 }
  prices_2040: # the same two in 2040
    co2_price: 147
    fuel_prices:
      { nuclear: 1.68, gas: 5.65, oil: 11.38, hydrogen: 15.12, hard_coal: 1.65, lignite: 1.8, oil_shale: 2.71 }
  # for the one frr product, the share of capacity that may be reserve, and its cost in EUR/MW/h beyond lost
  # sales (assumptions)
  offers:
    hydro: { share: 0.2, cost: 1 } # Nordic hydro
    thermal: { share: 0.2, cost: 1 } # combined cycles, steam plant and biofuel, while running
    standstill: { share: 1, cost: 5 } # gas and oil turbines, upward only
    battery: { share: 1, cost: 3 } # both ways
    pumped_hydro: { share: 0.5, cost: 2 }
    demand_response: { share: 0.2, cost: 10 } # upward only
    electrolyser: { share: 0.2, cost: 5 }
    wind: { share: 0.2, cost: 3 } # downward only
  offer_cost_factor: 1 # a factor on all those costs

# ---------------------------------------------------------------- back-test

backtest: # a past year as the system: see docs/backtest.md
  year: null # 2017, 2018, 2023 or 2024. `europe`, `weather`, `load` and `inflow` then have no effect
  folder: null # observed tables of any year: see docs/observed-tables.md
  entsoe: false # fetch those of `year` from ENTSO-E; `folder` then adds to them
  # each zone buys the afrr, mfrr and fcr of 2023 or 2024, in place of the thesis's FRR. It turns on by
  # itself when `products` has afrr and mfrr, and none uses the frr requirement
  reserve_markets: false
  case: regional # the case that is compared with what was observed
  prices_file: null # a file of observed prices, with a column per zone, in place of those on record
  reserves_file: null # the same for reserve prices and volumes: see docs/observed-tables.md

# fitted to 2018 alone; the back-tests' configs have their own. For their meanings, see
# docs/backtest.md#calibrated-parameters
calibration:
  lignite_price: 1.5
  coal_delivery: 0
  gas_delivery: 0
  british_gas_delivery: 1.3
  lignite_availability: 0.79
  coal_availability: 0.65
  gas_in_market: 0.5
  british_gas_in_market: 0.89
  pumped_in_market: 0.65
  summer_outages: 0.11
  heat_led_share: 0.19
  gas_start_factor: 0.33
  ntc_de_nl: 2000 # null takes it from the flows
  ntc_dk1_de: 1100 # null takes it from the flows
  flow_quantile: 0.9
  export_quantile: 0.9
  lignite_must_run: 0.25
  premium_bid: null
  markup: 0
  markup_margin: 0.5 # the mark-up begins when less than this share of that plant is idle
  neighbour_response: 0
  neighbour_price: 0.9
  neighbour_swing: 0.35
  neighbour_spread: 0.4 # how far the neighbours' price moves over the band of trade, as a share of a gas plant's cost
  zonal_hydro: false # normal inflow and the storable share differ by zone
  lake_premium: 0
  river_premium: 0
  storable_share: 0.78
  lake_spread: 5 # like `lake_premium`, but in EUR/MWh
  river_spread: 15 # like `river_premium`, but in EUR/MWh
  peak_efficiency: 0.65
  normal_inflow: 0.89
  hydro_min_load: 0 # share of the turbines online; 0 keeps them all online
  hydro_reserve_share: 0.2 # share of the turbines that may hold reserve of any product

# ---------------------------------------------------------------- procurement study

# the rules that a case has unless it says otherwise: see docs/market-rules.md and docs/reserve-market.md
market:
  reserves: true # false drops every reserve requirement
  local_share: 0.6666666666666666 # the share of an area's requirement that must be on its own units
  cap_within_region: 0.1 # the share of a corridor within a region that may be held for reserve
  cap_between_regions: 0 # the same between regions
  corridor_caps: {} # the same for single corridors, by name
  # by corridor, the share that is closed to energy in every hour. It is also that corridor's cap
  fixed_reservation: {}
  # two neighbouring areas may count on the same reserve up to a limit in MW, such as `{areas: [DK2, SE4],
  # limit: 100}`
  sharing: []
  national: false # true closes every border between countries to reserve, whatever the keys above say
  # by product, where it alone is traded, such as `[{areas: [DK, SE, FI], cap: 0.1, start: 2024-11-19}]`:
  # see docs/reserve-market.md#borders
  exchange: {}
  cap_basis: ntc # caps are shares of each step's NTC; or of the rating, a corridor's larger static NTC
  scarcity_cap: null # the share to which an open border's cap rises, as far as reserve would fall short
  # false ignores the PTDFs. Add a case without reserves that does too, to get its `frr_procurement`
  flow_based: true
  clearing: co_optimised # reserve clears together with energy, or in two ways before it
  # the same by region, such as `{Nordic: market_based}`: see docs/reserve-market.md#clearing-by-region
  clearing_in: {}
  forecast: same_day # the energy prices that bids expect when reserve clears first
  mark_up: 1 # EUR/MW/h on corridor capacity under market_based (assumption)
  # grid holds room wherever activation would flow, by the PTDFs: see
  # docs/market-rules.md#deliverable-reserve
  delivery: corridor
  # areas that keep a share of their reserve between them, optionally with a requirement of their own in MW:
  # see docs/market-rules.md#control-blocks
  control_blocks: {}
  reserve_blocks: true # false ignores the products' `block_hours`

cases: # yours are added to these, and null removes one. Names must differ in more than letter case
  no_frr: { reserves: false }
  regional: {}
  integrated: { cap_between_regions: 0.3 }

reference_case: regional # savings are measured from this case; null for none

products: # the reserve products, whose requirements are their rows of requirements.csv. null removes one
  frr: {}

penalties: # what it costs to fall short
  load_shedding: 10000 # EUR/MWh
  unprovided_frr: 10000 # EUR/MW/h

operation: # how plant, storage and corridors run: see docs/models.md#options
  min_times: false # obey min_up_time and min_down_time of units.csv
  ramps: false # obey ramp_limit of units.csv
  ramps_within_hour: false # a ramp_limit of 1 or more also binds steps under an hour
  losses: false # obey `loss` of corridors.csv on DC corridors
  look_ahead: 0 # hours solved beyond each day, then discarded
  storage_level: 0.5 # share of capacity that storage starts with, and ends each window with
  storage_backing: 1 # hours for which storage and reservoirs must be able to deliver its reserve (assumption)
  carry_storage: false # storage with over 24 hours of energy carries it across days
  reserve_along_curves: false # each step of a hydro supply curve holds at most its share of reserve
  tie_break: 0.001 # EUR/MW/h that picks among equal optima; not in reported costs

water: # how water is valued, all by assumption: see docs/models.md#water
  method: foresight # rolling knows no future inflow or fuel price
  slope: 3 # the value rises by about this many % per % of capacity below the guide
  interval: 1 # weeks from one valuation to the next. More are quicker, for sweeps on sample weeks
  blocks_per_week: 8 # groups of similar hours in each such interval of the year-long schedule
  local_reserve: 0.75 # share of each area's requirement for which that schedule runs plant
  longest_run: 168 # it spreads the cost of a start over 1 hour to this many
  lowest_guide: 0.1 # the lowest share of capacity on the guide curve
  highest_guide: 0.9 # the highest such share
  # with rolling, how many past years of inflow it weighs, from dry to wet. They are solved side by side
  futures: 7
  inflow_signal: 0.4 # rolling: how far it trusts what recent inflow announced in past years
  snow_signal: 0 # rolling: how much of the coming flood's volume is known from the snow
  horizon: 52 # rolling: weeks within which the reservoirs return to their normal level
  spill_above: 1 # rolling: the filling above which operators expect to spill part of the inflow

# load relief, which takes the load that one case sheds off the load of all cases. For load that gives way
# at a price, see `providers.demand_response`
demand_response:
  # where it applies. auto is Germany in the thesis's system, and else nowhere; `[]` skips the step
  countries: auto
  case: integrated # the case whose load shedding is taken off
  also_before: [regional] # other cases to solve on the original load, for their shedding

# what opening each HVDC link between regions to reserve is worth: see docs/models.md#value-per-cable
cable_values:
  days: 0 # how many days of the reference case to clear again; 0 skips it
  shares: [0.05, 0.1, 0.2, 0.3, 0.5, 1] # the caps to try on each link

# ---------------------------------------------------------------- changes to any system

overrides: # changes to any system
  # a factor by carrier. Units grow or shrink, with their minimum load and their fixed and start costs, and
  # their count stays. A carrier that only storage has, such as battery, scales its power and energy
  scale_capacity: {}
  # EUR/MWh in every hour, by carrier or row of units. For fuel prices, use `europe` or `plan`
  marginal_cost: {}
  corridors: {} # NTCs in MW that hold in every hour. A new name is a DC link, and also takes its two zones
  units: {} # new rows of units, with the columns of units.csv in docs/inputs.md
  remove: [] # the names of corridors, rows of units and storage that lose all their size
  scale_load: 1 # a factor on all load
  scale_requirements: 1 # a factor on all requirements in the system tables
  # EUR/t on the column co2 of units.csv, on top of the tables' own costs, and so of `europe.co2_price`
  co2_price: 0
  # a corridor or a row of units, a span of time, and the share that stays available: see
  # docs/market-rules.md#outages
  outages: {}

providers: # further providers of reserve, in any system
  storage: {} # each has `p_max` in MW, `hours` at full power, and a round-trip `efficiency`
  demand_response: {} # flexible load of `p_max` MW, and the `price` in EUR/MWh at which it gives way
  bid_lists: {} # lists of capacity bids from regelleistung.net: see docs/reserve-market.md#bid-lists
  wind_down_share: 0 # the share of wind's available output that may be downward reserve

sizing: # how much reserve each area needs
  # as in the system's tables, from forecast errors, or from records: see docs/chain.md#sizing-from-records
  method: static
  # hourly requirements, with the columns `time` and then `AREA up`, `AREA down` or `AREA PRODUCT up`. Its
  # columns win over all others
  file: null
  quantile: 0.99 # of the forecast error or of the recorded imbalances, in each direction
  load_error: 0.01 # the standard deviation that is left to FRR, as a share of the hour's load (assumption)
  wind_error: 0.04 # the same for wind
  solar_error: 0.04 # the same for solar
  # the least requirement in MW, by area or recorded block. By default it is the static requirement
  reference_incident: {}
  recorded: [] # records of imbalances, such as `{file: ace.csv, columns: {DE: ACE_MW}, end: 2020-01-01}`
  limit_sharing: false # sharing may lower a recorded requirement only as far as Article 157 allows

sweep: # many scenarios in one call: see docs/scenarios.md#sweeps
  scenarios: {} # changes to the config, by name
  grid: {} # lists of values, by dotted key
  pecd_folder: null # a folder of PECD's files: each of their climate years is a scenario

# ---------------------------------------------------------------- the other studies

appraisal: # what projects gain: see docs/appraisal.md
  case: null # the case under which projects are valued; null for `reference_case`
  discount_rate: 0.04 # a year, in real terms (assumption)
  years: null # of the plan, such as [2030, 2040]; null for the system's own
  # by name, changes to `weather`, `inflow`, `load` or `system`. Each is solved, and together they give the
  # interval
  climates: {}
  projects: {} # by name; null removes one

balancing: # real-time balancing: see docs/balancing.md and docs/chain.md
  sample_weeks: 4 # spread over the period, unless `period.sample_weeks` is set; null for all of it
  cases: # null removes a case
    I: { exchange: area, area_share: 1, region_share: 1 }
    II: { exchange: country, area_share: 1, region_share: 1 }
    III: { exchange: all, area_share: 1, region_share: 1 }
    IV: { exchange: all, area_share: 0.75, region_share: 1 }
    V: { exchange: all, area_share: 0.75, region_share: 0.75 }
  regions: {} # the region of each area, where this study departs from zones.csv
  joint_countries: [] # countries whose areas have one requirement between them
  redispatch_within: region # where procurement may change flows; zone fixes them all
  built_in: # the same for the built-in systems alone. null undoes an entry of `regions`
    regions: { DK1: Nordic }
    open_regions: [Nordic] # in every case
    joint_countries: ["NO", "SE", "DK"]
  mark_ups: # factors on upward prices, and divisors of downward ones
    redispatch: 1.05 # thermal units, in procurement
    hydro: 1.1 # hydro, in activation
    thermal: 1.5 # thermal units, in activation
  imbalance: # the process that draws each area's imbalances
    seed: 1
    spread: 3.2 # standard deviation in MW, over the root of the area's mean load in MW
    persistence: 0.65 # autocorrelation after one hour
    # by area or country, in place of the two above. A country's variance, less that of its listed areas, is
    # shared by demand
    measured: {}
    wind_error: 0.21 # standard deviation of the day-ahead error, as a share of wind output
    wind_left: 0.2 # share of that error that intraday trade leaves to balancing (assumption)
    wind_persistence: 0.85 # that error's autocorrelation after one hour
    # measured spreads grow with load, wind and sun, in place of the three keys above. null is true in the
    # plan's system and in a past year
    scaled: null
    # records in place of the process, such as `{file: ace.csv, columns: {DE: ACE_MW}, start: 2019-01-01}`
    recorded: []
  # cases of the procurement study to activate; null for all that hold reserve, and `[]` for none
  schedules: null
  outside_platforms: null # countries that neither net nor pool their reserve; null: Britain, in a built-in system
  voluntary_premium: 50 # EUR/MWh beyond the day-ahead price at which bids without a contract step in (assumption)
  benefits_case: null # the case that benefits.csv sets against the reference; null: integrated, or else the last
  figures: # what the series tables and the charts show
    case: null # whose quarter-hours go into balancing_series.csv; null for the last case
    areas: null # and of which areas; null for those with most hydro and most thermal capacity
    region: null # whose exchange is reported, in balancing.csv too; null for the one with most hydro capacity

market_design: # market design under uncertainty: see docs/market-design.md
  seed: 0
  # equally likely wind scenarios for the sweeps, laid out as examples/two-area-rts/wind_scenarios.csv.
  # Forecasts, requirements and fresh scenarios still follow `sweep.margins`, and a warning says if the
  # file's mean does not fit them
  scenarios_file: null
  reliability: 0.99 # the central interval of wind output that reserve requirements cover
  reserved_share: 0.15 # X: the share of each corridor between areas that `sequential` sets aside
  value_of_lost_load: 1000 # EUR/MWh, in this study only
  shortfall_price: 500 # EUR per MW and hour of unmet requirement (assumption)
  default_offer_price: 0.1 # share of energy cost, where units.csv gives no price (assumption)
  by_area: true # also clear co_optimised_by_area, the design that the paper proposes next
  sweep: # the paper's case study
    # a folder of system tables, whose reservoirs need a `water_value`. null is examples/two-area-unequal,
    # whose load is an assumption, or examples/two-area-rts if `scenarios_file` is set. Those two paths also
    # work outside a clone
    system: null
    penetrations: # installed wind over load. All wind units scale alike
      [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8]
    margins: # Beta distribution of wind output, for each area with wind
      - { area: area_1, alpha: 3.78, beta: 1.62 }
      - { area: area_2, alpha: 5.67, beta: 6.48 }
    correlation: 0.35 # between any two areas
    scenarios: 100 # the sample on which the stochastic design clears
    fresh_scenarios: 5000 # the sample on which all designs are costed
    surface: # the sequential design over one corridor's capacity and X
      corridor: tie-line
      penetration: 0.24
      capacities: [50, 100, 150, 200, 300, 400, 500, 600, 800] # MW
      shares:
        [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
      offers: # replace those of units.csv: share of capacity, at a share of energy cost
        - { carrier: ocgt, share: 0.5, price: 0.15 }
        - { carrier: igcc, share: 0.4, price: 0.3 }
        - { carrier: ccgt, share: 0.4, price: 0.3 }
  hours: # sampled hours of the run's own system
    count: 16 # hours in each of the two sets; at most half of the period's
    forecast_error: 0.05 # standard deviation at half output, as a share of capacity (assumption)
    correlation: 0.35 # between areas of one country; countries are independent (assumption)
    scenarios: 40 # per hour
    fresh_scenarios: 200 # per hour, on which the designs are costed
    link_shares: [0, 0.3, 0.5, 0.75, 1] # other X to try on each HVDC link; [] skips the search
    link_scenarios: 20 # per hour, in that search
    case: null # a solved case from whose levels and prices storage bids; null leaves storage out

agents: # settlement among balance responsible parties: see docs/agents.md
  seed: 1
  runs: 10 # seeded repetitions, behind the means and confidence intervals
  rounds: 1000 # settlement periods in a run
  round_minutes: 15 # their length
  options: [-0.02, -0.01, -0.005, 0, 0.005, 0.01, 0.02] # intentional imbalance, share of portfolio
  recency: 0.9 # weight of an option's old expected cost against 1 for its latest cost
  # EUR per MWh of portfolio below which costs count as alike. Larger values make BRPs experiment more
  # (assumption)
  choice_scale: 0.01
  exploration: 0.1 # under bsp_tso, the chance that a bidder picks its market at random
  national_share: 0.02 # under voluntary_pool, the bids that stay at home, as a share of the area's portfolio
  # netting also cancels the swing within a round. With false, a fully netted area still regulates both ways
  net_swing: true
  # EUR/MWh by which the day-ahead price rises when an area's BRPs choose to be long by 1 % of its portfolio
  # (assumption)
  price_response: 0.7
  # measured has the German ladder and swing fitted to 2019. assumed has a swing of 600 MW in Germany, and a
  # German ladder that rewards being short
  default_tables: measured
  areas_file: null # your own areas, which need their own borders and ladders; null for data/agents/areas.csv
  borders_file: null # null for data/agents/borders.csv
  ladders_file: null # it replaces the ladders of the areas that it lists; null for data/agents/ladders.csv
  # scheduled MW, with the columns `time` and then `FROM-TO` for each border. Runs start at evenly spaced
  # points and wrap around. null draws flows as the borders file describes
  flows_file: null
  # by area, a German or Dutch TSO's list in place of its ladders: see docs/agents.md#the-tsos-bid-lists
  bid_lists: {}
  # a solved case that supplies ladders, prices, portfolios, borders and flows. Your own ladders and flows
  # still replace its
  case: null
  one_price: false # with `case`: all ladders lie around one day-ahead price, so no BRP trades on a gap
  markup: 0.1 # assumption, with `case`: bids lie this share of their price above or below it
  # a longer ladder is merged into this many bids, finest at its start, with the same volume and value
  max_bids: 60
  sensitivities: # factors on one input at a time; [] skips an input, and null all of them
    border_room: [0.5, 0.1] # capacity that the scheduled flows leave
    scheduled_flow: [0, 2]
    ladder: [1.1, 3] # distance of bids from the day-ahead price, in each area in turn
    brps: [0.5, 2]
    forecast_error: [0.5, 1.5]
    autocorrelation: [0]
    swing: [0, 2]
    choice_scale: [0.1, 10]
    price_response: [0, 6, 20]
    learning: [0] # at 0, BRPs draw their options evenly
