# What each HVDC link between regions is worth to reserve.

CABLE_TABLES = {name: f"{RESULTS}/tables/{name}.csv" for name in ("cable_values", "cable_shares")}
PROCUREMENT_OUTPUTS.extend(CABLE_TABLES.values())


rule value_cables:
    """Clear sampled days of the reference case again, with one link at a time open to reserve."""
    input:
        network=network(CONFIG.name, CONFIG.reference_case),
        system=SYSTEM,
        water=f"{RESOURCES}/water_values.csv",
        response=response_network(CONFIG.name),
        function=users_function,
    output:
        **CABLE_TABLES,
    log:
        f"{RESULTS}/logs/value_cables.log",
    resources:
        mem_mb=by_steps(1500),
        runtime=by_steps(30),
    params:
        settings=CONFIG.case(CONFIG.reference_case).model_dump(mode="json"),
        countries=CONFIG.responding_countries,
        config=CONFIG.part("cable_values"),
        code=code_of("value_cables"),
    script:
        "../scripts/value_cables.py"
