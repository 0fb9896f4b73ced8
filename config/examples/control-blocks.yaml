# Half of each control block's requirement stays inside it, in place of two thirds in each area.
# The half is from SO GL Annex VII, and for Nordic and GB an assumption: see docs/market-rules.md.
name: control-blocks
studies: [procurement]
period: { sample_weeks: 4 }
cases:
  anywhere: { cap_between_regions: 0.3, local_share: 0 }
  by_block:
    cap_between_regions: 0.3
    local_share: 0
    control_blocks:
      Nordic: { areas: [NO1, NO2, NO3, NO4, NO5, SE1, SE2, SE3, SE4, FI, DK2] }
      Germany-DK1: { areas: [50Hertz, TenneT, Amprion, TransnetBW, DK1] }
      NL: { areas: [NL] }
      GB: { areas: [GB] }
