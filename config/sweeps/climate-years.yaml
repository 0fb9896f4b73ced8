# config/tyndp2024.yaml over six years of wind and sun. Their inflow is evenly spaced from the
# wettest to the driest of 1983 to 2015. With the official PECD files,
# replace `scenarios` by `pecd_folder`: see docs/scenarios.md.
name: climate-years
extends: tyndp2024
cases: { no_frr: null, national: null, nordic_20: null, with_britain: null }
sweep:
  scenarios:
    inflow 2000, weather 2016:
      { inflow: { year: 2000 }, weather: { year: 2016, source: dispaset } }
    inflow 2005, weather 2023:
      { inflow: { year: 2005 }, weather: { year: 2023 } }
    inflow 1992, weather 2017:
      { inflow: { year: 1992 }, weather: { year: 2017 } }
    inflow 1987, weather 2024:
      { inflow: { year: 1987 }, weather: { year: 2024 } }
    inflow 1994, weather 2019:
      { inflow: { year: 1994 }, weather: { year: 2019 } }
    inflow 1996, weather 2018:
      { inflow: { year: 1996 }, weather: { year: 2018 } }
