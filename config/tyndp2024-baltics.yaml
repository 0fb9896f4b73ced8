# The plan's system with Poland and the Baltic states as zones: see docs/tyndp2024.md.
name: tyndp2024-baltics
extends: tyndp2024
plan: { add_countries: [PL, LT, LV, EE] }
period: { sample_weeks: 8 } # null for the whole year
cases: { national: null, nordic_20: null, with_britain: null } # the four buy their reserve at home
cable_values: { days: 0 }
