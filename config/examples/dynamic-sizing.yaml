# Hourly requirements from forecast errors, never below the static ones.
name: dynamic-sizing
studies: [procurement]
period: { sample_weeks: 4 }
sizing:
  method: dynamic
