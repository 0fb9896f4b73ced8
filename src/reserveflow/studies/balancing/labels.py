"""The cases in words, from a run's saved config. That of the first release lacks some keys."""

from reserveflow.figures.words import listed
from reserveflow.studies.common.run import Run

_WITHIN = {"area": "areas", "country": "countries", "region": "regions"}


def _with_built_in(run: Run, key: str, kind: str, own: list[str]) -> list[str]:
    """Without the built-in names that a part of Europe lacks."""
    built_in = [] if run.config["system"] else run.config["balancing"]["built_in"].get(key, [])
    if run.system is not None:
        built_in = [name for name in built_in if name in set(run.system.zones[kind])]
    return list(dict.fromkeys([*built_in, *own]))


def open_borders(run: Run, name: str) -> str:
    """Where case `name` exchanges balancing energy, such as `within areas`."""
    case = run.config["balancing"]["cases"][name]
    if case["exchange"] == "all":
        return "across all borders"
    places = [_WITHIN[case["exchange"]]]
    if case["exchange"] != "country":
        places += case["open_countries"]
    if case["exchange"] != "region":
        regions = _with_built_in(run, "open_regions", "region", case["open_regions"])
        places += [f"the {region} region" for region in regions]
    return listed(f"within {place}" for place in places)


def procurement_rules(run: Run) -> str:
    """Who has a requirement, and which flows procurement may change."""
    settings = run.config["balancing"]
    joint = _with_built_in(run, "joint_countries", "country", settings.get("joint_countries", []))
    needs = "Each area has its own requirement."
    if joint:
        needs = f"A country's areas share one requirement in {listed(joint)}."
    within = settings.get("redispatch_within", "zone")
    if within == "zone":
        return f"{needs} Procurement leaves all flows as they are, as in the paper."
    return f"{needs} Procurement may change the flows inside each {within}, unlike in the paper."
