# The `agents` study: imbalance settlement with learning agents.

AGENTS = CONFIG.agents
AGENTS_TABLES = {
    name: f"{RESULTS}/tables/{name}.csv"
    for name in (
        "agents",
        "agents_exchange",
        "agents_borders",
        "agents_sensitivity",
        "agents_ladders",
        "agents_findings",
    )
}
AGENTS_OUTPUTS = list(AGENTS_TABLES.values())


def agents_inputs(wildcards):
    """The study's data files and, only with `agents.case`, the system and that solved case."""
    own = [AGENTS.areas_file, AGENTS.borders_file, AGENTS.ladders_file, AGENTS.flows_file]
    lists = [source.file for source in AGENTS.bid_lists.values()]
    inputs = {
        "data": sorted((DATA / "agents").rglob("*.csv")),
        "own": [file for file in own + lists if file],
    }
    if AGENTS.case:
        inputs |= {"system": SYSTEM, "network": f"{RESULTS}/networks/{AGENTS.case}.nc"}
    return inputs


rule simulate_agents:
    """Play all arrangements, runs and sensitivities, and tabulate them."""
    input:
        unpack(agents_inputs),
    output:
        **AGENTS_TABLES,
        comparison=f"{RESOURCES}/comparison/agents.csv",
        audit=f"{RESOURCES}/audit/agents.csv",
    log:
        f"{RESULTS}/logs/simulate_agents.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        config=CONFIG.part("agents", "reading"),
        products=PRODUCTS if AGENTS.case else {},
        code=code_of("simulate_agents"),
    script:
        "../scripts/simulate_agents.py"
