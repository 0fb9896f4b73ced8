# Reserve bought in blocks of four hours, as in Germany, beside the same market by the hour.
name: reserve-blocks
studies: [procurement]
period: { sample_weeks: 4 }
products:
  frr: { block_hours: 4 }
cases:
  hourly: { cap_between_regions: 0.3, reserve_blocks: false }
