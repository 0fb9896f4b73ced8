# The `balancing` study: reserve by redispatch, and its activation every quarter of an hour.

from reserveflow.studies.balancing import scope

BALANCING = CONFIG.balancing
HYDROLOGIES = scope.hydrology_names(CONFIG.system, thesis=CONFIG.system_kind == "thesis")
IMBALANCES = f"{RESOURCES}/balancing/imbalances.npz"
BALANCING_TABLES = {name: f"{RESULTS}/tables/{name}.csv" for name in scope.TABLES}
BALANCING_OUTPUTS = list(BALANCING_TABLES.values())

PRICING_KEYS = ("carriers", "penalties", "solver", "balancing.mark_ups")
RULE_KEYS = (
    *PRICING_KEYS,
    *("system", "balancing.cases", "balancing.regions", "balancing.built_in"),
    *("balancing.joint_countries", "balancing.redispatch_within"),
    *("balancing.outside_platforms", "balancing.voluntary_premium"),
)


def balancing_schedules(wildcards):
    with short_errors():
        return scope.schedule_names(CONFIG, BALANCING)


def recorded_imbalances(wildcards):
    with short_errors():
        return scope.recorded_files(BALANCING)


def balancing_weeks(wildcards):
    """The folders of saved weeks."""
    folder = f"{RESOURCES}/balancing"
    return {
        "hydrologies": [f"{folder}/hydrologies/{name}" for name in HYDROLOGIES],
        **{
            kind: [f"{folder}/{kind}/{name}" for name in balancing_schedules(wildcards)]
            for kind in ("schedules", "platforms")
        },
    }


def procurement_table(name):
    """The gain on capacity needs that study."""
    return [f"{RESULTS}/tables/{name}.csv"] * ("procurement" in CONFIG.studies)


def chain_settings(wildcards):
    with short_errors():
        reference, case = scope.compared_cases(CONFIG, BALANCING)
    own = CONFIG.part("period", "balancing.imbalance.recorded")
    sized_on = CONFIG.part("sizing.recorded")["recorded"] if CONFIG.sized_for else []
    return own | dict(reference=reference, case=case, sized_on=sized_on, built_in=not CONFIG.system)


rule check_balancing:
    """Check the names in the balancing study's config against the system, before its solves."""
    input:
        system=SYSTEM,
    output:
        touch(f"{RESOURCES}/balancing/checked"),
    log:
        f"{RESULTS}/logs/check_balancing.log",
    priority: 3
    params:
        rules=CONFIG.part(*RULE_KEYS),
        config=CONFIG.part("balancing.figures"),
        products=PRODUCTS,
        code=code_of("check_balancing"),
    script:
        "../scripts/check_balancing.py"


rule build_imbalances:
    """Seeded or recorded imbalances for every zone and quarter-hour of the study's weeks."""
    input:
        system=SYSTEM,
        recorded=recorded_imbalances,
        measured=DATA / "balancing/imbalances.csv",
    output:
        IMBALANCES,
    log:
        f"{RESULTS}/logs/build_imbalances.log",
    priority: 3
    params:
        config=CONFIG.part(
            "balancing.imbalance", "carriers", "system", "reading", "scales_imbalances"
        ),
        period=scope.study_period(CONFIG.period, BALANCING).model_dump(mode="json"),
        code=code_of("build_imbalances"),
    script:
        "../scripts/build_imbalances.py"


rule solve_balancing:
    """One hydrology: the day-ahead market, then procurement and activation in every case."""
    input:
        system=SYSTEM,
        imbalances=IMBALANCES,
        response=response_network(CONFIG.name),
        function=users_function,
    output:
        directory(f"{RESOURCES}/balancing/hydrologies/{{hydrology}}"),
    log:
        f"{RESULTS}/logs/solve_balancing/{{hydrology}}.log",
    wildcard_constraints:
        hydrology="[^/]+",
    resources:
        mem_mb=1500,
        runtime=240 if CONFIG.commitment == "integer" else 60,
    params:
        rules=CONFIG.part(*RULE_KEYS),
        day_ahead=scope.day_ahead_settings(CONFIG, BALANCING).model_dump(mode="json"),
        countries=CONFIG.responding_countries,
        checkpoints=f"{RESOURCES}/checkpoints/solve_balancing/{{hydrology}}",
        products=PRODUCTS,
        code=code_of("solve_balancing"),
    script:
        "../scripts/solve_balancing.py"


rule activate_schedule:
    """Activate the reserve that a case of the procurement study holds, and test its delivery."""
    input:
        system=SYSTEM,
        imbalances=IMBALANCES,
        network=f"{RESULTS}/networks/{{case}}.nc",
    output:
        directory(f"{RESOURCES}/balancing/schedules/{{case}}"),
    log:
        f"{RESULTS}/logs/activate_schedule/{{case}}.log",
    resources:
        mem_mb=1500,
        runtime=20,
    params:
        pricing=CONFIG.part(*PRICING_KEYS),
        products=PRODUCTS,
        code=code_of("activate_schedule"),
    script:
        "../scripts/activate_schedule.py"


rule activate_jointly:
    """Activate a case's reserve by area, with imbalance netting, and in a common merit order."""
    input:
        system=SYSTEM,
        imbalances=IMBALANCES,
        network=f"{RESULTS}/networks/{{case}}.nc",
    output:
        directory(f"{RESOURCES}/balancing/platforms/{{case}}"),
    log:
        f"{RESULTS}/logs/activate_jointly/{{case}}.log",
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        rules=CONFIG.part(*RULE_KEYS),
        products=PRODUCTS,
        code=code_of("activate_jointly"),
    script:
        "../scripts/activate_jointly.py"


rule tabulate_balancing:
    """Sum up the saved weeks, and set the paper's relative changes beside ours."""
    input:
        unpack(balancing_weeks),
        system=SYSTEM,
        imbalances=IMBALANCES,
        checked=f"{RESOURCES}/balancing/checked",
        published=[DATA / f"balancing/{name}.csv" for name in ("published", "activated")],
        welfare=procurement_table("welfare"),
    output:
        **BALANCING_TABLES,
        comparison=f"{RESOURCES}/comparison/balancing.csv",
    log:
        f"{RESULTS}/logs/tabulate_balancing.log",
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        rules=CONFIG.part(*RULE_KEYS),
        config=CONFIG.part("balancing.figures", "period"),
        chain=chain_settings,
        products=PRODUCTS,
        code=code_of("tabulate_balancing"),
    script:
        "../scripts/tabulate_balancing.py"


rule audit_balancing:
    """Recheck both stages and the reported totals, with none of the study's code."""
    input:
        unpack(balancing_weeks),
        system=SYSTEM,
        case_table=BALANCING_TABLES["balancing"],
        schedule_table=BALANCING_TABLES["balancing_schedules"],
        activation=BALANCING_TABLES["activation"],
        benefits=BALANCING_TABLES["benefits"],
        savings=procurement_table("savings"),
    output:
        f"{RESOURCES}/audit/balancing.csv",
    log:
        f"{RESULTS}/logs/audit_balancing.log",
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        config=CONFIG.part(*RULE_KEYS, "operation.storage_backing"),
        products=PRODUCTS,
        code=code_of("audit_balancing"),
    script:
        "../scripts/audit_balancing.py"
