# The Nordic countries alone. Germany, the Netherlands and Britain become their neighbours.
name: nordic
studies: [procurement]
period: { sample_weeks: 4 }
europe:
  countries: ["NO", SE, FI, DK]
