# Every default, once. A scenario file needs only the keys that differ: see docs/config.md.

name: default # outputs go to resources/<name>/ and results/<name>/
system: null # a folder of system tables; null builds Northern Europe 2030
studies: [procurement, balancing, market_design, agents]

period:
  start: null # a date; null for the first day of the system's series
  days: null # null for all that the series cover
  sample_weeks: null # solve only this many weeks, spread evenly over the period
  parts: 1 # solve each case in this many independent jobs, which can run side by side
  minutes: 60 # of a time step; or 30, 15
  interpolate: false # shape hourly load, wind and solar within the hour, in place of holding them

commitment: linear # or integer

solver:
  name: highs # or gurobi, cplex, scip
  gap: 0.003 # integer commitment stops this close to the bound, over the period; 0 is exact
  time_limit: 30 # seconds of branching for each integer window
  options: {} # passed to the solver as they are
  backend: arrays # or pypsa: n.optimize solves each window, which is slower
  extra_functionality: null # a Python file with your own constraints and costs; it selects pypsa

carriers: # which carriers of units.csv are wind, solar and hydro
  wind: [wind, onwind, offwind]
  solar: [solar, pv]
  hydro: [hydro, ror]

reading: # settles what your own files leave open; null goes by what the file shows
  timezone: null # of time stamps that have no offset, such as UTC or Europe/Oslo
  day_first: null # true if 01/02/2030 is 1 February, false if it is 2 January
  decimal: null # the decimal mark, "." or ","
  encoding: null # of text that is not Unicode or Windows-1252, such as cp1250
  sheet: null # which sheet of a workbook to read
  max_gap_hours: 3 # gaps in a series up to this long are interpolated, longer ones refused
  files: {} # the same keys by file name or pattern, such as load.csv: {timezone: Europe/Oslo}

# ---------------------------------------------------------------- Northern Europe 2030

europe: # Northern Europe 2030, built when `system` is null
  countries: null # those to model, such as ["NO", SE, FI, DK]; the rest become neighbours
  # thesis; tyndp2018-euco, tyndp2018-st, tyndp2018-dg; tyndp2020-nt, tyndp2020-ga, tyndp2020-de
  capacities: thesis
  demand: null # TWh a year in all; null for 1,367.1, or a TYNDP 2020 scenario's own
  net_export: {} # TWh a year to outside neighbours, by country, such as {DE: 20, FI: -5}
  co2_price: 76 # EUR/t
  fuel_prices: # EUR/GJ
    nuclear: 0.46
    lignite: 1.10
    hard_coal: 2.19
    gas: 7.23
    light_oil: 13.26
    heavy_oil: 9.88
    biofuel: 3.19
  fixed_cost_share: 0.1 # of the full-load running cost, paid for being online (assumption)
  availability: # of thermal units (assumption)
    winter: 0.92 # November to March
    summer: 0.80 # May to September
    shoulder: 0.86 # April and October
    shift: 0 # added to all three; 0.05 is five points more
  # With tyndp2018-st, tyndp2018-dg or tyndp2020-*, add biofuel: else SE4 and Denmark fall short.
  reserve_carriers: [gas, hard coal, oil, hydro]
  reserve_share: 0.2 # of the capacity of those carriers' units
  merge_below: 150 # MW; a smaller row of units joins another of its carrier and area
  ntc: bundled # or tyndp2018, tyndp2020: all borders, HVDC too, from that plan's fetched file
  shift_key: flat # or generation: how a zone's net position spreads over its buses
  line_rating_share: 0.7 # of the thermal rating, where no NTC is published (assumption)
  losses: { ac: 0.01, dc: 0.03 } # of a corridor's flow, in the balancing study (assumption)
  skagerrak_reservation: 100 # MW that NO2 holds for DK1, taken off the cable

weather: # wind, solar and run-of-river capacity factors of Northern Europe 2030
  source: measured # measured (2017 to 2019, 2023, 2024), dispaset (2016), synthetic, atlite, or files alone
  year: 2018 # also the calendar of load and inflow
  seed: 2030 # of synthetic weather
  files: [] # they replace the source where they reach, such as {path: wind.csv, format: table}
  pecd_folder: null # a folder of PECD's wind and solar files, which replace the source too
  pecd_column: null # their column, such as WS07; null for that of `year`
  borrow: {} # one series in place of another, such as NO solar: DK solar
  mean_factors: {} # rescale to an annual mean, such as DE onwind: 0.25
  atlite:
    cutout: null # a netCDF file; null prepares one from ERA5, which needs a Copernicus account
    onshore_turbine: Vestas_V112_3MW
    offshore_turbine: NREL_ReferenceTurbine_5MW_offshore
    panel: CSi

load: # how each country's annual demand spreads over zones and hours
  source: profile # fitted to 2016 and laid on the weather year, or observed (2016 itself)
  area_shares: # of the country's load; assumptions. Norway and Sweden have observed shares
    {DK1: 0.6, DK2: 0.4, 50Hertz: 0.21, TenneT: 0.31, Amprion: 0.36, TransnetBW: 0.12}
  files: [] # they replace the source for the countries they hold, such as {path: load.csv}

inflow: # to Nordic hydro
  year: null # 1983 to 2016; null for the weekly mean of 1983 to 2015

# ---------------------------------------------------------------- 2030 as planned today

plan: # see config/tyndp2024.yaml
  name: null # tyndp2024: the system is TYNDP 2024 National Trends, in place of the thesis's
  year: 2030 # or 2040
  add_countries: [] # any of PL, LT, LV and EE, each as a zone in place of its share of the neighbours
  requirements: eraa2023 # the edition whose FCR and FRR hold; or eraa2024, eraa2025
  reserve_markets: false # each zone buys afrr, mfrr and fcr from the `providers` of `products`, in place of frr
  # ERAA has one FRR figure. All of it is also held downward (assumption), but in these zones
  downward_share: { DK1: 0.3, DK2: 0.1 } # as Energinet bought it in 2024 and 2025
  curtailed: {} # country: the share of its wind that the plan's own run curtailed, and that is added back
  neighbour_floor: 0 # EUR/MWh below which no neighbour's price falls
  co2_price: 113.4 # EUR/t in 2030
  fuel_prices: # EUR/GJ in 2030
    { nuclear: 1.68, gas: 6.29, oil: 11.74, hydrogen: 17.64, hard_coal: 1.78, lignite: 1.8, oil_shale: 1.86 }
  prices_2040:
    co2_price: 147
    fuel_prices:
      { nuclear: 1.68, gas: 5.65, oil: 11.38, hydrogen: 15.12, hard_coal: 1.65, lignite: 1.8, oil_shale: 2.71 }
  offers: # assumptions: the share of capacity that may be reserve, and EUR/MW/h beyond lost sales
    hydro: { share: 0.2, cost: 1 }
    thermal: { share: 0.2, cost: 1 } # combined cycles, steam plant and biofuel, while running
    standstill: { share: 1, cost: 5 } # gas and oil turbines, upward only
    battery: { share: 1, cost: 3 }
    pumped_hydro: { share: 0.5, cost: 2 }
    demand_response: { share: 0.2, cost: 10 } # upward only
    electrolyser: { share: 0.2, cost: 5 }
    wind: { share: 0.2, cost: 3 } # downward only
  offer_cost_factor: 1 # on all those costs

# ---------------------------------------------------------------- back-test

backtest: # see config/backtest-2024.yaml
  year: null # 2017, 2018, 2023 or 2024: the system is Northern Europe as it was then
  folder: null # observed tables of any year: see docs/observed-tables.md
  entsoe: false # fetch those of `year` from ENTSO-E; `folder` then adds to them
  reserve_markets: false # each zone buys afrr, mfrr and fcr as in 2023 and 2024; set by `products` that do so
  case: regional # the case that is compared with what was observed
  prices_file: null # a file of observed prices, with a column per zone, in place of those on record
  reserves_file: null # the same for reserve prices and volumes: see docs/observed-tables.md

calibration: # fitted to 2018 alone; the back-tests' configs have their own: see docs/backtest.md
  lignite_price: 1.5 # EUR/MWh of fuel
  coal_delivery: 0 # EUR/MWh of fuel, on top of the traded price; so are the next two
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
  ntc_de_nl: 2000 # MW; null takes it from the flows, as does the next
  ntc_dk1_de: 1100
  flow_quantile: 0.9 # a limit that is not on record is this quantile of the week's flows
  export_quantile: 0.9 # the same on corridors out of Norway, Sweden and Finland
  lignite_must_run: 0.25 # share of the installed lignite
  premium_bid: null # EUR/MWh: wind and solar bid by class of subsidy, and this on a market premium
  markup: 0 # EUR/MWh on a zone's last thermal plant
  markup_margin: 0.5 # the mark-up begins when less than this share of that plant is idle
  neighbour_response: 0 # share of the weekly range of trade that answers to our price
  neighbour_price: 0.9 # the neighbours' price over a gas plant's cost; the next two vary it
  neighbour_swing: 0.35
  neighbour_spread: 0.4
  zonal_hydro: false # normal inflow and the storable share differ by zone
  lake_premium: 0 # like `lake_spread` and `river_spread`, as a share of the water value
  river_premium: 0
  storable_share: 0.78
  lake_spread: 5 # EUR/MWh; so is the next
  river_spread: 15
  peak_efficiency: 0.65
  normal_inflow: 0.89
  hydro_min_load: 0 # share of the turbines online; 0 keeps them all online
  hydro_reserve_share: 0.2 # share of the turbines that may hold reserve of any product

# ---------------------------------------------------------------- procurement study

market: # what a case has unless it says otherwise
  reserves: true # false drops every reserve requirement
  local_share: 0.6666666666666666 # of an area's requirement, on its own units
  cap_within_region: 0.1 # share of a corridor that may be held for reserve
  cap_between_regions: 0
  corridor_caps: {} # corridor: share, in place of the two caps above
  fixed_reservation: {} # corridor: share, closed to energy in every hour and open to reserve
  sharing: [] # such as {areas: [DK2, SE4], limit: 100}
  national: false # true closes every border between countries to reserve, whatever the keys above say
  exchange: {} # product: where it alone is traded, such as [{areas: [DK, SE, FI], cap: 0.1, start: 2024-11-19}]
  cap_basis: ntc # caps are shares of each step's NTC; or of the rating, a corridor's larger static NTC
  scarcity_cap: null # the share to which an open border's cap rises, as far as reserve would fall short
  flow_based: true # false ignores the PTDFs
  clearing: co_optimised # or, with reserves first: sequential, market_based
  clearing_in: {} # region: its own clearing, such as {Nordic: market_based}
  forecast: same_day # the energy prices that reserves-first bids expect; or previous_day
  mark_up: 1 # EUR/MW/h on corridor capacity under market_based (assumption)
  delivery: corridor # or grid: hold room wherever activation would flow, by the PTDFs
  control_blocks: {} # name: {areas, local_share, up, down}
  reserve_blocks: true # false ignores the products' `block_hours`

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
  ramps_within_hour: false # a ramp_limit of 1 or more also binds steps under an hour
  losses: false # obey loss of corridors.csv on DC corridors
  look_ahead: 0 # hours solved beyond each day, then discarded
  storage_level: 0.5 # share of capacity that storage starts with, and ends each window with
  storage_backing: 1 # hours for which storage and reservoirs must be able to deliver its reserve (assumption)
  carry_storage: false # storage with over 24 hours of energy carries it across days
  reserve_along_curves: false # each step of a hydro supply curve holds at most its share of reserve
  tie_break: 0.001 # EUR/MW/h that picks among equal optima; not in reported costs

water: # all assumptions
  method: foresight # or rolling, which knows no future inflow or fuel price
  slope: 3 # the value rises by about this many % per % of capacity below the guide
  blocks_per_week: 8 # groups of similar hours in the year-long schedule
  local_reserve: 0.75 # share of each area's requirement for which that schedule runs plant
  longest_run: 168 # it spreads the cost of a start over 1 hour to this many
  lowest_guide: 0.1 # the guide curve stays between these shares of capacity
  highest_guide: 0.9
  futures: 7 # rolling: how many past years of inflow it weighs, from dry to wet
  inflow_signal: 0.4 # rolling: how far it trusts what recent inflow announced in past years
  snow_signal: 0 # rolling: how much of the coming flood's volume is known from the snow
  horizon: 52 # rolling: weeks within which the reservoirs return to their normal level
  spill_above: 1 # rolling: the filling above which operators expect to spill part of the inflow

demand_response:
  countries: auto # Germany in Northern Europe 2030, none in your own system; or a list
  case: integrated # its load shedding is treated as demand response
  also_before: [regional] # other cases to solve on the original load, for their shedding

cable_values: # what opening each HVDC link between regions to reserve is worth
  days: 0 # how many days of the reference case to clear again; 0 skips it
  shares: [0.05, 0.1, 0.2, 0.3, 0.5, 1] # the caps to try on each link

# ---------------------------------------------------------------- changes to any system

overrides:
  scale_capacity: {} # carrier: factor
  marginal_cost: {} # carrier or unit: EUR/MWh
  corridors: {} # name: {ntc_forward, ntc_backward}; a new DC link also has from_zone, to_zone
  units: {} # name: {zone, carrier, p_max, marginal_cost, ...}, a new row of units
  remove: [] # corridors, rows of units and storage, by name
  scale_load: 1
  scale_requirements: 1
  co2_price: 0 # EUR/t on the column co2 of units.csv, on top of the tables' own costs
  outages: {} # name: {corridor or unit, start, end, available}

providers:
  storage: {} # name: {zone, carrier, p_max, hours, efficiency}
  demand_response: {} # name: {zone, p_max, price}
  bid_lists: {} # zone: {file, product}, a list of capacity bids from regelleistung.net
  wind_down_share: 0 # of wind's available output that may be downward reserve

sizing:
  method: static # or dynamic, or recorded
  file: null # an hourly table of requirements, which wins where it has a column
  quantile: 0.99 # of the forecast error or of the recorded imbalances, in each direction
  load_error: 0.01 # standard deviations left to FRR, as shares of the hour's value (assumptions)
  wind_error: 0.04
  solar_error: 0.04
  reference_incident: {} # area: MW; an area not listed uses its static requirement
  recorded: [] # such as {file: ace.csv, columns: {DE: ACE_MW}, end: 2020-01-01}
  limit_sharing: false # sharing may lower a recorded requirement only as far as Article 157 allows

sweep: # see config/sweeps/
  scenarios: {} # name: overrides
  grid: {} # dotted key: values
  pecd_folder: null # a folder of PECD's files: each of their climate years is a scenario

# ---------------------------------------------------------------- the other studies

appraisal: # see config/appraisal-se4-de.yaml
  case: null # the case under which projects are valued; null for `reference_case`
  discount_rate: 0.04 # a year, in real terms (assumption)
  years: null # of the plan, such as [2030, 2040]; null for the system's own
  climates: {} # name: {weather, inflow}. Each is solved, and together they give the interval
  projects: {} # name: {overrides, providers, market, products, investment, lifetime, ...}

balancing:
  sample_weeks: 4 # spread over the period, unless `period.sample_weeks` is set; null for all of it
  cases: # null removes a case; a case may also list open_countries and open_regions
    # exchange: borders are open within each area, country or region, or all are
    # area_share, region_share: of the requirement, what stays in the area and in the region
    I: { exchange: area, area_share: 1, region_share: 1 }
    II: { exchange: country, area_share: 1, region_share: 1 }
    III: { exchange: all, area_share: 1, region_share: 1 }
    IV: { exchange: all, area_share: 0.75, region_share: 1 }
    V: { exchange: all, area_share: 0.75, region_share: 0.75 }
  regions: {} # area: region, where this study departs from zones.csv
  joint_countries: [] # countries whose areas have one requirement between them
  redispatch_within: region # where procurement may change flows; or area, or zone to fix them all
  built_in: # holds for the built-in systems, and not for your own system
    regions: { DK1: Nordic }
    open_regions: [Nordic] # in every case
    joint_countries: ["NO", "SE", "DK"]
  mark_ups: # factors on upward prices, and divisors of downward ones
    redispatch: 1.05 # thermal units, in procurement
    hydro: 1.1 # in activation, as is the next
    thermal: 1.5
  imbalance:
    seed: 1
    spread: 3.2 # standard deviation in MW, over the root of the area's mean load in MW
    persistence: 0.65 # autocorrelation after one hour
    measured: {} # area or country: {std, persistence}, in place of the two above
    wind_error: 0.21 # standard deviation of the day-ahead error, as a share of wind output
    wind_left: 0.2 # share of that error that intraday trade leaves to balancing (assumption)
    wind_persistence: 0.85
    scaled: null # measured spreads grow with load, wind and sun, in place of the three keys above; null: in the plan and past years
    recorded: [] # such as {file: ace.csv, columns: {DE: ACE_MW}, start: 2019-01-01}
  schedules: null # cases of the procurement study to activate; null for all that hold reserve
  outside_platforms: null # countries that neither net nor pool their reserve; null: Britain, in a built-in system
  voluntary_premium: 50 # EUR/MWh beyond the day-ahead price at which bids without a contract step in (assumption)
  benefits_case: null # the case that benefits.csv sets against the reference; null: integrated, or else the last
  figures:
    case: null # whose quarter-hours go into balancing_series.csv; null for the last case
    areas: null # and of which areas; null for those with most hydro and most thermal capacity
    region: null # whose exchange is reported; null for the one with most hydro capacity

market_design:
  seed: 0
  scenarios_file: null # wind scenarios for the sweeps, in place of sampled ones
  reliability: 0.99 # the central interval of wind output that reserve requirements cover
  reserved_share: 0.15 # X: the share of each corridor between areas that `sequential` sets aside
  value_of_lost_load: 1000 # EUR/MWh
  shortfall_price: 500 # EUR per MW and hour of unmet requirement (assumption)
  default_offer_price: 0.1 # share of energy cost, where units.csv gives no price (assumption)
  by_area: true # also clear co_optimised_by_area, the design that the paper proposes next
  sweep: # the paper's case study
    # A folder of system tables. null is examples/two-area-unequal, whose load is an assumption,
    # or examples/two-area-rts if `scenarios_file` is set.
    system: null
    penetrations: # installed wind over load
      [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8]
    margins: # Beta distribution of wind output, for each area with wind
      - { area: area_1, alpha: 3.78, beta: 1.62 }
      - { area: area_2, alpha: 5.67, beta: 6.48 }
    correlation: 0.35 # between any two areas
    scenarios: 100
    fresh_scenarios: 5000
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
    count: 16
    forecast_error: 0.05 # standard deviation at half output, as a share of capacity (assumption)
    correlation: 0.35 # between areas of one country; countries are independent (assumption)
    scenarios: 40 # per hour
    fresh_scenarios: 200
    link_shares: [0, 0.3, 0.5, 0.75, 1] # other X to try on each HVDC link; [] skips the search
    link_scenarios: 20 # per hour, in that search
    case: null # a solved case from whose levels and prices storage bids; null leaves storage out

agents:
  seed: 1
  runs: 10 # seeded repetitions, behind the means and confidence intervals
  rounds: 1000 # settlement periods in a run
  round_minutes: 15
  options: [-0.02, -0.01, -0.005, 0, 0.005, 0.01, 0.02] # intentional imbalance, share of portfolio
  recency: 0.9 # weight of an option's old expected cost against 1 for its latest cost
  choice_scale: 0.01 # assumption: EUR per MWh of portfolio below which costs count as alike
  exploration: 0.1 # bsp_tso: chance that a bidder picks its market at random
  national_share: 0.02 # voluntary_pool: bids kept at home, share of the area's portfolio
  net_swing: true # netting also cancels the swing within a round
  price_response: 0.7 # assumption: EUR/MWh on the day-ahead price per 1 % of portfolio held long
  default_tables: measured # German ladder and swing fitted to 2019, or `assumed`
  areas_file: null # null for data/agents/areas.csv
  borders_file: null # null for data/agents/borders.csv
  ladders_file: null # null for data/agents/ladders.csv
  flows_file: null # scheduled border flows; null draws them as the borders file describes
  bid_lists: {} # area: {file, day_ahead_price}, a German or Dutch TSO's list in place of its ladders
  case: null # take ladders, prices, portfolios, borders and flows from this solved case
  one_price: false # with `case`: all ladders lie around one day-ahead price, so no BRP trades on a gap
  markup: 0.1 # assumption, with `case`: bids lie this share of their price above or below it
  max_bids: 60 # a longer ladder is merged into this many bids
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
