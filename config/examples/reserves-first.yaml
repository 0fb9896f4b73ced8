# Reserve cleared before energy, against hourly co-optimisation.
name: reserves-first
studies: [procurement]
period: { sample_weeks: 4 }
reference_case: integrated # so a negative saving is what a design costs
cases:
  sequential: # the auction takes corridor capacity for free, up to the cap
    cap_between_regions: 0.3
    clearing: sequential
  market_based: # it pays yesterday's spread and a mark-up, as the Nordic capacity market does
    cap_between_regions: 0.3
    clearing: market_based
    forecast: previous_day
