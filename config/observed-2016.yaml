# Wind, solar, load and inflow of one year, with Nordic load by bidding zone.
# The source has no Swedish inflow for 2016, so Sweden keeps its mean: see provenance.csv.
name: observed-2016
weather:
  source: dispaset
  year: 2016
load:
  source: observed
inflow:
  year: 2016
