# Northern Europe as it was in 2023, the blind year, with the values of 2024: see docs/backtest.md.
name: backtest-2023
extends: backtest-2024
backtest: { year: 2023 }
