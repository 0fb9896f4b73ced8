# The build-out of wind and solar, as a multiple of the 2030 fleet.
name: sweep-wind-and-solar
period: { sample_weeks: 4 } # null for whole years
water: { interval: 4 } # 1 for whole years
sweep:
  scenarios:
    "75 %": { overrides: { scale_capacity: { onwind: 0.75, offwind: 0.75, solar: 0.75 } } }
    "100 %": {}
    "150 %": { overrides: { scale_capacity: { onwind: 1.5, offwind: 1.5, solar: 1.5 } } }
