# What a further 700 MW between SE4 and Germany is worth: see docs/appraisal.md.
name: appraisal-se4-de
extends: tyndp2024
studies: [appraisal]
cable_values: { days: 0 }
period: { sample_weeks: 8 } # null for whole years
overrides: # the plan's grid of 2040 already has this cable, so both years keep that of 2030
  corridors:
    SE4-DE: { ntc_forward: 1315, ntc_backward: 1315 }
appraisal:
  case: integrated
  years: [2030, 2040]
  climates: # a middling, a wet and a dry year of 1983 to 2015
    weather 2018, mean inflow: {}
    weather 2017, inflow 2005: { weather: { year: 2017 }, inflow: { year: 2005 } }
    weather 2019, inflow 1994: { weather: { year: 2019 }, inflow: { year: 1994 } }
  projects:
    SE4-DE:
      description: A further HVDC cable of 700 MW between southern Sweden (SE4) and Germany.
      overrides:
        corridors:
          SE4-DE 2: { from_zone: SE4, to_zone: DE, ntc_forward: 700, ntc_backward: 700 }
      investment: 661000000 # TYNDP 2024's investment candidate DE00-SE04 Real 1, of 700 MW
      first_year: 2035 # as that candidate
      running_cost: 6600000 # assumption: 1 % of the investment a year
      availability: 0.95 # assumption
      lifetime: 25 # assumption
