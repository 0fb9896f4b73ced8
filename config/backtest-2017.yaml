# Northern Europe as it was in 2017, with the thermal plant of 2018: see docs/backtest.md.
name: backtest-2017
extends: backtest-2018
backtest: { year: 2017 }
