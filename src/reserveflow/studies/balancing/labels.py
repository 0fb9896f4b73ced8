"""The cases in words, from a run's saved config. That of the first release lacks some keys."""

from typing import Any

from reserveflow.figures.words import listed

_WITHIN = {"area": "areas", "country": "countries", "region": "regions"}


def _with_built_in(config: dict[str, Any], key: str, own: list[str]) -> list[str]:
    built_in = [] if config["system"] else config["balancing"]["built_in"].get(key, [])
    return list(dict.fromkeys([*built_in, *own]))


def open_borders(config: dict[str, Any], name: str) -> str:
    """Where case `name` exchanges balancing energy, such as `within areas`."""
    case = config["balancing"]["cases"][name]
    if case["exchange"] == "all":
        return "across all borders"
    places = [_WITHIN[case["exchange"]]]
    if case["exchange"] != "country":
        places += case["open_countries"]
    if case["exchange"] != "region":
        regions = _with_built_in(config, "open_regions", case["open_regions"])
        places += [f"the {region} region" for region in regions]
    return listed(f"within {place}" for place in places)


def procurement_rules(config: dict[str, Any]) -> str:
    """Who has a requirement, and which flows procurement may change."""
    settings = config["balancing"]
    joint = _with_built_in(config, "joint_countries", settings.get("joint_countries", []))
    needs = "Each area has its own requirement."
    if joint:
        needs = f"A country's areas share one requirement in {listed(joint)}."
    within = settings.get("redispatch_within", "zone")
    if within == "zone":
        return f"{needs} Procurement leaves all flows as they are, as in the paper."
    return f"{needs} Procurement may change the flows inside each {within}, unlike in the paper."
