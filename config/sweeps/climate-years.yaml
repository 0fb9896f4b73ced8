# config/tyndp2024.yaml over twelve years of inflow, evenly spaced from the wettest to the driest of
# 1983 to 2015. Each has the wind and sun of 2016 to 2019 in turn. With the official PECD files,
# replace `scenarios` by `pecd_folder`: see docs/scenarios.md.
name: climate-years
plan:
  name: tyndp2024
market:
  local_share: 0 # today's markets set no minimum for a bidding zone
  control_blocks: # each keeps half of its requirement (SO GL Annex VII; assumed for Nordic and GB)
    Nordic: { areas: [NO1, NO2, NO3, NO4, NO5, SE1, SE2, SE3, SE4, FI, DK2] }
    Germany-DK1: { areas: [DE, DK1] }
    NL: { areas: [NL] }
    GB: { areas: [GB] }
penalties:
  unprovided_frr: 1000 # reserve gives way before load is shed (assumption)
operation:
  look_ahead: 12
  carry_storage: true
water:
  method: rolling
  blocks_per_week: 5
  local_reserve: 0 # its default is fitted to the thesis's system
cases:
  no_frr: null
sweep:
  scenarios:
    inflow 2000, weather 2016:
      { inflow: { year: 2000 }, weather: { year: 2016, source: dispaset } }
    inflow 1989, weather 2017:
      { inflow: { year: 1989 }, weather: { year: 2017 } }
    inflow 2005, weather 2018:
      { inflow: { year: 2005 }, weather: { year: 2018 } }
    inflow 1998, weather 2019:
      { inflow: { year: 1998 }, weather: { year: 2019 } }
    inflow 1992, weather 2016:
      { inflow: { year: 1992 }, weather: { year: 2016, source: dispaset } }
    inflow 2008, weather 2017:
      { inflow: { year: 2008 }, weather: { year: 2017 } }
    inflow 1993, weather 2018:
      { inflow: { year: 1993 }, weather: { year: 2018 } }
    inflow 1987, weather 2019:
      { inflow: { year: 1987 }, weather: { year: 2019 } }
    inflow 2004, weather 2016:
      { inflow: { year: 2004 }, weather: { year: 2016, source: dispaset } }
    inflow 1994, weather 2017:
      { inflow: { year: 1994 }, weather: { year: 2017 } }
    inflow 1991, weather 2018:
      { inflow: { year: 1991 }, weather: { year: 2018 } }
    inflow 1996, weather 2019:
      { inflow: { year: 1996 }, weather: { year: 2019 } }
