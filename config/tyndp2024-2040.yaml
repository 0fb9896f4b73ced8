# National Trends 2040, on the markets of tyndp2024. docs/tyndp2024.md has its source's licence.
name: tyndp2024-2040
extends: tyndp2024
plan: { year: 2040 }
cases: { national: null, nordic_20: null, with_britain: null }
cable_values: { days: 0 }
