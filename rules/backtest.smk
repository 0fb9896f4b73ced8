# The `backtest` study: a solved year beside the observed one.

BACKTEST = CONFIG.backtest
BACKTEST_TABLES = {
    name: f"{RESULTS}/tables/{name}.csv"
    for name in (
        *("backtest_prices", "backtest", "backtest_series"),
        *("backtest_reserve_prices", "backtest_reserve_duration"),
    )
}
BACKTEST_OUTPUTS = list(BACKTEST_TABLES.values())


rule compare_backtest:
    """Set the prices, generation, flows, reservoirs and reserve beside the observed ones."""
    input:
        network=network(CONFIG.name, BACKTEST.case),
        market=f"{RESULTS}/tables/energy_prices.csv",
        reserve_market=f"{RESULTS}/tables/reserve_prices.csv",
        system=SYSTEM,
        tables=observed_tables,
        data=PAST_YEAR_DATA,
        prices=BACKTEST.prices_file or [],
        reserves=BACKTEST.reserves_file or [],
    output:
        **BACKTEST_TABLES,
        comparison=f"{RESOURCES}/comparison/backtest.csv",
        audit=f"{RESOURCES}/audit/backtest.csv",
    log:
        f"{RESULTS}/logs/compare_backtest.log",
    params:
        config=CONFIG.part(*OBSERVED_KEYS, "backtest.case", "backtest.reserve_markets"),
        folders=observed_folders,
        code=code_of("compare_backtest"),
    script:
        "../scripts/compare_backtest.py"
