# A week in quarter-hours, with load, wind and solar shaped within the hour.
name: quarter-hours
studies: [procurement]
period: { start: 2018-05-14, days: 7, minutes: 15, interpolate: true }
