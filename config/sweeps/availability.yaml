# Thermal availability five points below and above the assumption.
name: sweep-availability
period: { sample_weeks: 12 } # null for whole years
water: { interval: 4 } # 1 for whole years
sweep:
  grid:
    europe.availability.shift: [-0.05, 0, 0.05]
