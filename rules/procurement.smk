# The procurement study: solve each case, audit it, and sum it up.

from reserveflow.studies.procurement.tables.names import TABLES

PROCUREMENT_OUTPUTS = expand(f"{RESULTS}/tables/{{table}}.csv", table=TABLES)
BEFORE = "before_response/"
BASES = {variant.run: variant.base for variant in VARIANTS if variant.project}


wildcard_constraints:
    case=r"[A-Za-z0-9_][A-Za-z0-9_.-]*",


@cache
def solvers_of(case, stage):
    """For each run, the first that solves this very case."""

    def depends_on(run):
        config = RUNS[run]
        if case not in config.case_names:
            return None
        response = [] if stage else [config.responding_countries, response_network(run)]
        system = owners_by(*WATER_KEYS) if config.case(case).market.reserves else WATER_OWNERS
        return system[run], config.case(case).essentials, response

    return owners(RUNS, depends_on)


def solved_by(run, case, stage=""):
    """A project has the load relief of its base, so that both serve the same load."""
    return solvers_of(case, stage)[BASES.get(run, run) if stage else run]


def network(run, case, stage=""):
    return f"results/{solved_by(run, case, stage)}/networks/{stage}{case}.nc"


def response_network(run):
    """The network whose load shedding counts as load relief, if the run has that step."""
    config = RUNS[run]
    return (
        [network(run, config.demand_response.case, BEFORE)] if config.responding_countries else []
    )


def cases_before_response(run):
    return RUNS[run].cases_before_response


def case_settings(wildcards):
    config = RUNS[wildcards.run]
    with short_errors():
        if wildcards.case not in config.case_names:
            raise InputError(
                f"There is no case {wildcards.case}. Add it under `cases` in the config."
            )
    return config.case(wildcards.case).model_dump(mode="json")


def earlier_bases(wildcards):
    """A case that was solved before load relief starts each day from that solve's basis."""
    run, case = wildcards.run, wildcards.case
    if case not in cases_before_response(run) or run in BASES:
        return []
    return [f"resources/{solved_by(run, case, BEFORE)}/bases/{BEFORE}{case}.npz"]


def responds(wildcards):
    """Whether the load relief is this case's own load shedding."""
    run = wildcards.run
    return [wildcards.case] == cases_before_response(run)[:1] and run not in BASES


def solve_minutes(wildcards):
    return by_steps(240 if RUNS[wildcards.run].commitment == "integer" else 30)(wildcards)


def parts_of(stage):
    """The case whose shedding is the load relief only needs new prices, and so no parts."""

    def files(wildcards):
        run, case, jobs = wildcards.run, wildcards.case, RUNS[wildcards.run].period.jobs
        if jobs == 1 or (not stage and responds(wildcards)):
            return []
        return [f"resources/{run}/parts/{stage}{case}/{part + 1}.npz" for part in range(jobs)]

    return files


rule solve_part:
    """Clear one of a case's `period.parts`, independently of the others."""
    input:
        system=system_of,
        water=water_of,
        response=lambda w: [] if w.stage else response_network(w.run),
        bases=lambda w: [] if w.stage else earlier_bases(w),
        function=users_function,
    output:
        temp("resources/{run}/parts/{stage}{case}/{part}.npz"),
    log:
        "results/{run}/logs/solve_part/{stage}{case}/{part}.log",
    wildcard_constraints:
        stage=f"({BEFORE})?",
        part=r"\d+",
    priority: 1
    resources:
        mem_mb=by_steps(1000),
        runtime=solve_minutes,
    params:
        settings=case_settings,
        countries=lambda w: [] if w.stage else RUNS[w.run].responding_countries,
        label=lambda w: w.case + " before load relief" * bool(w.stage),
        checkpoints="resources/{run}/checkpoints/solve_part/{stage}{case}/{part}",
        code=code_of("solve_part"),
    script:
        "../scripts/solve_part.py"


rule solve_case:
    """Clear energy and reserve day by day, on the load after load relief, or join the parts."""
    input:
        system=system_of,
        water=water_of,
        response=lambda w: response_network(w.run),
        bases=earlier_bases,
        parts=parts_of(""),
        function=users_function,
    output:
        network="results/{run}/networks/{case}.nc",
    log:
        "results/{run}/logs/solve_case/{case}.log",
    priority: 1
    resources:
        mem_mb=by_steps(1500),
        runtime=solve_minutes,
    params:
        settings=case_settings,
        countries=lambda w: RUNS[w.run].responding_countries,
        responds=responds,
        label="{case}",
        checkpoints="resources/{run}/checkpoints/solve_case/{case}",
        code=code_of("solve_case"),
    script:
        "../scripts/solve_case.py"


rule solve_before_response:
    """Clear a case on the original load, to find the shedding that load relief removes."""
    input:
        system=system_of,
        water=water_of,
        response=[],
        bases=[],
        parts=parts_of(BEFORE),
        function=users_function,
    output:
        network="results/{run}/networks/before_response/{case}.nc",
        bases="resources/{run}/bases/before_response/{case}.npz",
    log:
        "results/{run}/logs/solve_before_response/{case}.log",
    priority: 2
    resources:
        mem_mb=by_steps(1500),
        runtime=solve_minutes,
    params:
        settings=case_settings,
        countries=[],
        responds=False,
        label="{case} before load relief",
        checkpoints="resources/{run}/checkpoints/solve_before_response/{case}",
        code=code_of("solve_case"),
    script:
        "../scripts/solve_case.py"


rule audit_case:
    """Recheck a saved network against the system and the config, with none of the model's code."""
    input:
        network="results/{run}/networks/{stage}{case}.nc",
        system=system_of,
        water=water_of,
        response=lambda w: [] if w.stage else response_network(w.run),
    output:
        "resources/{run}/audit/cases/{stage}{case}.csv",
    log:
        "results/{run}/logs/audit_case/{stage}{case}.log",
    wildcard_constraints:
        stage=f"({BEFORE})?",
    resources:
        mem_mb=by_steps(1500),
        runtime=10,
    params:
        settings=case_settings,
        countries=lambda w: [] if w.stage else RUNS[w.run].responding_countries,
        code=code_of("audit_case"),
    script:
        "../scripts/audit_case.py"


def networks(wildcards):
    return [network(wildcards.run, case) for case in RUNS[wildcards.run].case_names]


def case_audits(wildcards):
    run = wildcards.run
    solves = [(case, "") for case in RUNS[run].case_names]
    solves += [(case, BEFORE) for case in cases_before_response(run)]
    return [
        f"resources/{solved_by(run, case, stage)}/audit/cases/{stage}{case}.csv"
        for case, stage in solves
    ]


rule build_tables:
    """Sum up the audited cases, and set the published figures beside ours."""
    input:
        networks=networks,
        before=lambda w: [network(w.run, case, BEFORE) for case in cases_before_response(w.run)],
        audits=case_audits,
        system=system_of,
        water=water_of,
        checked="resources/{run}/warnings.txt",
        published=[
            DATA / f"{n}.csv" for n in ("thesis_results", "plan/published", "plan/generation")
        ],
    output:
        **{table: f"results/{{run}}/tables/{table}.csv" for table in TABLES},
        comparison="resources/{run}/comparison/procurement.csv",
    log:
        "results/{run}/logs/build_tables.log",
    resources:
        mem_mb=by_steps(1500),
        runtime=10,
    params:
        config=settings("carriers", "reference_case", "demand_response.case", "plan.year"),
        system_kind=lambda w: RUNS[w.run].system_kind,
        countries=lambda w: RUNS[w.run].responding_countries,
        code=code_of("build_tables"),
    script:
        "../scripts/build_tables.py"


rule audit_tables:
    """Check that the cost and welfare tables add up to the audited totals."""
    input:
        costs="results/{run}/tables/costs.csv",
        welfare="results/{run}/tables/welfare.csv",
        networks=networks,
        audits=case_audits,
    output:
        "resources/{run}/audit/procurement.csv",
    log:
        "results/{run}/logs/audit_tables.log",
    resources:
        mem_mb=by_steps(1000),
    params:
        code=code_of("audit_tables"),
    script:
        "../scripts/audit_tables.py"
