# Whole years in the balancing study, in place of four sample weeks.
name: full
balancing:
  sample_weeks: null
