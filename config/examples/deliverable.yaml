# Room for reserve held by the PTDFs, beside room held corridor by corridor. The balancing study
# tests the delivery of both.
name: deliverable
studies: [procurement, balancing]
period: { sample_weeks: 4 }
cases:
  deliverable: { cap_between_regions: 0.3, delivery: grid }
balancing:
  schedules: [integrated, deliverable]
  cases: { I: null, II: null, III: null, IV: null }
