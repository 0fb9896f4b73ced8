"""Where each static input comes from."""

import pandas as pd

from reserveflow.config.europe import Europe
from reserveflow.inputs.common.tables import with_licences
from reserveflow.inputs.thesis import source_ids as ids
from reserveflow.inputs.thesis.scenario import THESIS_DEMAND_TWH

_THESIS = "Torhaug (2018)"
_CAPACITIES = {
    "thesis": f"{_THESIS}, Table 3.1",
    "tyndp2018": "ENTSO-E, TYNDP 2018",
    "tyndp2020": ids.TYNDP_2020,
}
_NTC_FILES = {"tyndp2018": ids.TYNDP_2018_NTC, "tyndp2020": ids.TYNDP_2020}


def static_provenance(config: Europe) -> pd.DataFrame:
    """A row for each input and source, with the licence and checksum of those that are files."""
    plan = config.capacities.partition("-")[0]
    fetched = _NTC_FILES.get(config.ntc)
    total = config.demand or (None if plan == "tyndp2020" else THESIS_DEMAND_TWH)
    scaled = f", scaled to {total:g} TWh" if total else ""
    rows = [
        *(("zone outlines", "derived", source, "") for source in ids.SHAPES),
        ("zones", "assumed", "", "cuts through the areas, and load shares within an area"),
        ("capacities", "derived", _CAPACITIES[plan], f"scenario {config.capacities}"),
        ("siting", "derived", ids.PLANTS, "sites and vintage of thermal and wind plants"),
        ("siting", "derived", ids.HYDRO_PLANTS, "sites of hydro plants"),
        ("siting", "assumed", "", "solar by load, and in fixed shares for the German areas"),
        ("thermal classes", "derived", ids.THERMAL_TYPES, "efficiency, minimum load, starts"),
        ("thermal classes", "derived", ids.RAMPS, "ramp limits"),
        ("thermal classes", "assumed", "", "vintage limits and unit sizes"),
        ("fuel and CO2 prices", "assumed", "", f"as configured; defaults from {_THESIS}"),
        ("fixed costs", "assumed", "", f"{config.fixed_cost_share:g} of the running cost"),
        ("thermal availability", "assumed", "", str(config.availability)),
        ("annual demand", "derived", ids.TYNDP_2020, f"by country{scaled}"),
        ("net export", "assumed", "", f"TWh a year: {config.net_export or 0}"),
        ("requirements", "derived", f"{_THESIS}, Table 3.4", "split over areas by load"),
        ("requirements", "derived", "Jaehnert and Doorman (2010), Table III", "German split"),
        ("reserve providers", "assumed", "", ", ".join(config.reserve_carriers)),
        ("reservoir sizes", "derived", ids.RESERVOIRS, "split over zones by turbine capacity"),
        ("storable inflow", "assumed", "", "a share for each country"),
        ("HVDC links", "derived", f"{_THESIS}, Table 3.3", ""),
        *([("HVDC links", "derived", fetched, "capacity between nodes")] if fetched else []),
        ("AC NTCs", "derived", fetched or ids.TYNDP_2018_NTC, "between market nodes"),
        ("AC NTCs", "derived", ids.AREA_NTC, "between NO1, NO2 and NO5"),
        ("AC NTCs", "assumed", "", f"Scotland; others {config.line_rating_share:g} of the rating"),
        *(
            ("PTDFs", "derived", source, f"{config.shift_key} shift key, standard line types")
            for source in (ids.BUSES, ids.LINES, ids.TRANSFORMERS)
        ),
        ("losses", "assumed", "", str(config.losses)),
    ]
    return with_licences(rows)
