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
