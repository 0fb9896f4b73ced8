# Minimum up and down times and ramp limits, with the look-ahead that they need.
name: dynamics
studies: [procurement]
period: { days: 7 }
operation: { min_times: true, ramps: true, look_ahead: 6 }
