# Batteries, pumped hydro, demand response and wind as reserve. All sizes are assumptions.
name: new-providers
studies: [procurement]
period: { sample_weeks: 4 }
providers:
  storage:
    GB batteries: { zone: GB-England-Wales, carrier: battery, p_max: 1000, hours: 2, efficiency: 0.88 }
    DK2 batteries: { zone: DK2, carrier: battery, p_max: 100, hours: 2, efficiency: 0.88 }
    50Hertz pumps: { zone: DE-50Hertz, carrier: pumped hydro, p_max: 2000, hours: 6, efficiency: 0.75 }
  demand_response:
    FI industry: { zone: FI, p_max: 300, price: 400 }
    Amprion industry: { zone: DE-Amprion, p_max: 500, price: 400 }
  wind_down_share: 0.1
