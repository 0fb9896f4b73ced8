# Wind and solar of three years. 2016 downloads the Dispa-SET series.
name: sweep-weather-years
period: { sample_weeks: 4 } # null for whole years
water: { interval: 4 } # 1 for whole years
sweep:
  scenarios:
    "2016": { weather: { source: dispaset, year: 2016 } }
    "2017": { weather: { year: 2017 } }
    "2018": {}
