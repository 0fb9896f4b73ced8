# config/tyndp2024.yaml with one assumption changed at a time.
name: assumptions
period: { sample_weeks: 8 } # null for whole years
plan:
  name: tyndp2024
market:
  local_share: 0 # today's markets set no minimum for a bidding zone
  control_blocks: # each keeps half of its requirement (SO GL Annex VII; assumed for Nordic and GB)
    Nordic: { areas: [NO1, NO2, NO3, NO4, NO5, SE1, SE2, SE3, SE4, FI, DK2] }
    Germany-DK1: { areas: [DE, DK1] }
    NL: { areas: [NL] }
    GB: { areas: [GB] }
penalties:
  unprovided_frr: 1000 # reserve gives way before load is shed (assumption)
operation:
  look_ahead: 12
  carry_storage: true
water:
  method: rolling
  blocks_per_week: 5
  local_reserve: 0 # its default is fitted to the thesis's system
cases:
  no_frr: null
sweep:
  scenarios:
    as planned: {}
    half the batteries: { overrides: { scale_capacity: { battery: 0.5 } } }
    twice the batteries: { overrides: { scale_capacity: { battery: 2 } } }
    ERAA 2024: { plan: { requirements: eraa2024 } }
    ERAA 2025: { plan: { requirements: eraa2025 } }
    gas a third cheaper: { plan: { fuel_prices: { gas: 4.2 } } }
    gas twice as dear: { plan: { fuel_prices: { gas: 12.6 } } }
    cap of 10 %: { cases: { integrated: { cap_between_regions: 0.1 } } }
    cap of 50 %: { cases: { integrated: { cap_between_regions: 0.5 } } }
    offers at no cost: { plan: { offer_cost_factor: 0 } }
    offers twice as dear: { plan: { offer_cost_factor: 2 } }
