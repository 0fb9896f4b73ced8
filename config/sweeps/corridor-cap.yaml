# The share of a corridor between regions that reserve may hold. The swept case is a fourth one,
# so all points share the other three and the load after demand response.
name: sweep-corridor-cap
period: { sample_weeks: 4 } # null for whole years
cases:
  capped: {}
sweep:
  grid:
    cases.capped.cap_between_regions: [0.05, 0.1, 0.2]
