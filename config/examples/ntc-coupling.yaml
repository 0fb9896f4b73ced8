# The same market without PTDFs, against flow-based coupling.
name: ntc-coupling
studies: [procurement]
period: { sample_weeks: 4 }
reference_case: integrated
cases:
  no_frr_ntc: { reserves: false, flow_based: false }
  integrated_ntc: { cap_between_regions: 0.3, flow_based: false }
