# What each HVDC link between regions is worth to reserve.

CABLE_TABLES = {name: f"{RESULTS}/tables/{name}.csv" for name in ("cable_values", "cable_shares")}
PROCUREMENT_OUTPUTS.extend(CABLE_TABLES.values())
CABLE_INPUTS = {
    "network": network(CONFIG.name, CONFIG.reference_case),
    "system": SYSTEM,
    "water": f"{RESOURCES}/water_values.csv",
    "response": response_network(CONFIG.name),
    "function": users_function,
}
CABLE_PARAMS = {
    "settings": CONFIG.case(CONFIG.reference_case).model_dump(mode="json"),
    "countries": CONFIG.responding_countries,
    "config": CONFIG.part("cable_values"),
    "code": code_of("value_cables"),
}
CABLE_PARTS = range(1, CONFIG.period.jobs + 1) if CONFIG.period.jobs > 1 else []


rule sample_cables:
    """With `period.parts`, clear a share of the days of `value_cables`."""
    input:
        **CABLE_INPUTS,
    output:
        temp(f"{RESOURCES}/cables/{{part}}.npz"),
    log:
        f"{RESULTS}/logs/sample_cables/{{part}}.log",
    resources:
        mem_mb=by_steps(1500),
        runtime=by_steps(30),
    params:
        **CABLE_PARAMS,
    script:
        "../scripts/value_cables.py"


rule value_cables:
    """Clear sampled days of the reference case again, with one link at a time open to reserve."""
    input:
        **CABLE_INPUTS,
        parts=[f"{RESOURCES}/cables/{part}.npz" for part in CABLE_PARTS],
    output:
        **CABLE_TABLES,
    log:
        f"{RESULTS}/logs/value_cables.log",
    resources:
        mem_mb=by_steps(1500),
        runtime=by_steps(30),
    params:
        **CABLE_PARAMS,
    script:
        "../scripts/value_cables.py"
