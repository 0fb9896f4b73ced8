# All four studies on 2030 as planned: reserve is bought, activated and settled. See docs/chain.md.
name: tyndp2024-chain
extends: tyndp2024
studies: [procurement, balancing, market_design, agents]
cases: { national: null, nordic_20: null, with_britain: null }
cable_values: { days: 0 }
balancing:
  sample_weeks: 8
market_design:
  hours:
    case: no_frr
    forecast_error: 0.01 # assumption: what intraday trade leaves of the error
agents:
  case: integrated
  one_price: true
