# The `market_design` study: stochastic, co-optimised and sequential clearing.

from reserveflow.studies.market_design.examples import is_own_case, sweep_folder

MARKET_DESIGN = CONFIG.market_design
MARKET_DESIGN_TABLES = {
    "sweep": f"{RESULTS}/tables/market_design.csv",
    **{
        name: f"{RESULTS}/tables/market_design_{name}.csv"
        for name in ("surface", "links", "hours", "system")
    },
}
MARKET_DESIGN_OUTPUTS = list(MARKET_DESIGN_TABLES.values())
HOURLY_CHECKS = f"{RESOURCES}/audit/market_design_hours.csv"
STORAGE_CASE = [network(CONFIG.name, case) for case in [MARKET_DESIGN.hours.case] if case]
SWEEP_SYSTEM = sweep_folder(MARKET_DESIGN.sweep.system, MARKET_DESIGN.scenarios_file)


def market_design_without(*keys):
    """The study's config, less the keys that a rule does not depend on."""
    return MARKET_DESIGN.model_dump(mode="json", exclude=set(keys))


def sweep_files(wildcards):
    """The sweeps' own files. The script reports a missing one, with the remedy."""
    scenarios = [Path(file) for file in [MARKET_DESIGN.scenarios_file] if file]
    return [file for file in [*sorted(SWEEP_SYSTEM.glob("*")), *scenarios] if file.is_file()]


rule sweep_market_design:
    """Cost of each design against wind penetration, and of X against tie-line capacity."""
    input:
        sweep_files,
    output:
        sweep=MARKET_DESIGN_TABLES["sweep"],
        surface=MARKET_DESIGN_TABLES["surface"],
    log:
        f"{RESULTS}/logs/sweep_market_design.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        study=market_design_without("hours"),
        system=lambda wildcards: str(SWEEP_SYSTEM),
        config=CONFIG.part("carriers.wind", "solver", "reading"),
        code=code_of("sweep_market_design"),
    script:
        "../scripts/sweep_market_design.py"


rule search_link_shares:
    """The share of each HVDC link that the sequential design should set aside for reserve."""
    input:
        system=SYSTEM,
        water=f"{RESOURCES}/water_values.csv",
        network=STORAGE_CASE,
    output:
        MARKET_DESIGN_TABLES["links"],
    log:
        f"{RESULTS}/logs/search_link_shares.log",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        study=market_design_without("sweep", "scenarios_file"),
        config=CONFIG.part("carriers.wind", "solver", "period"),
        products=PRODUCTS,
        code=code_of("search_link_shares"),
    script:
        "../scripts/search_link_shares.py"


rule solve_market_design:
    """Clear each design in sampled hours of the run's system."""
    input:
        system=SYSTEM,
        water=f"{RESOURCES}/water_values.csv",
        network=STORAGE_CASE,
        links=MARKET_DESIGN_TABLES["links"],
    output:
        hours=MARKET_DESIGN_TABLES["hours"],
        system=MARKET_DESIGN_TABLES["system"],
        audit=HOURLY_CHECKS,
    log:
        f"{RESULTS}/logs/solve_market_design.log",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        study=market_design_without("sweep", "scenarios_file"),
        config=CONFIG.part("carriers.wind", "solver", "period"),
        products=PRODUCTS,
        code=code_of("solve_market_design"),
    script:
        "../scripts/solve_market_design.py"


rule compare_market_design:
    """Set the paper's findings beside ours, and recheck the tables."""
    input:
        **MARKET_DESIGN_TABLES,
        checks=HOURLY_CHECKS,
    output:
        comparison=f"{RESOURCES}/comparison/market_design.csv",
        audit=f"{RESOURCES}/audit/market_design.csv",
    log:
        f"{RESULTS}/logs/compare_market_design.log",
    params:
        own_case=is_own_case(MARKET_DESIGN.sweep.system),
        code=code_of("compare_market_design"),
    script:
        "../scripts/compare_market_design.py"
