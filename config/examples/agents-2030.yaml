# The agents study on the 2030 system: ladders, prices, borders and flows from a solved case.

name: agents-2030
studies: [agents]
period:
  sample_weeks: 4
agents:
  case: integrated
  one_price: true
