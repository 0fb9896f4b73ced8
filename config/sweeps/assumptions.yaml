# config/tyndp2024.yaml with one assumption changed at a time.
name: assumptions
extends: tyndp2024
cases: { no_frr: null, national: null, nordic_20: null, with_britain: null }
period: { sample_weeks: 8 } # null for whole years
water: { interval: 4 } # 1 for whole years
sweep:
  scenarios:
    as planned: {}
    half the batteries: { overrides: { scale_capacity: { battery: 0.5 } } }
    twice the batteries: { overrides: { scale_capacity: { battery: 2 } } }
    a quarter more oil turbines: { overrides: { scale_capacity: { oil: 1.25 } } }
    ERAA 2024: { plan: { requirements: eraa2024 } }
    gas twice as dear: { plan: { fuel_prices: { gas: 12.6 } } }
    no reserve from flexible load:
      products:
        afrr: { providers: { electrolyser: null } }
        mfrr: { providers: { electrolyser: null, demand response: null } }
