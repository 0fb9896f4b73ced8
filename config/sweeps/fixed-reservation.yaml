# A fixed share of both Norwegian links to Britain closed to energy, against hourly co-optimisation.
name: sweep-fixed-reservation
period: { sample_weeks: 4 } # null for whole years
reference_case: integrated # so a negative saving is what the reservation costs
cases:
  fixed: { cap_between_regions: 0.3 }
sweep:
  scenarios:
    "5 %": { cases: { fixed: { fixed_reservation: { North Sea Link: 0.05, NorthConnect: 0.05 } } } }
    "15 %": { cases: { fixed: { fixed_reservation: { North Sea Link: 0.15, NorthConnect: 0.15 } } } }
    "30 %": { cases: { fixed: { fixed_reservation: { North Sea Link: 0.3, NorthConnect: 0.3 } } } }
