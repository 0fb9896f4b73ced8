# North Sea Link out for the week of the run, beside the same week with it in service.
name: outage
studies: [procurement]
period: { start: 2018-05-14, days: 7 }
sweep:
  scenarios:
    in service: {}
    out:
      overrides:
        outages:
          repair: { corridor: North Sea Link, start: 2018-05-14, end: 2018-05-20 }
