"""The downloads that the static tables come from, as data/sources.csv names them."""

BIDDING_ZONES = {
    area: f"EnergieID/entsoe-py/entsoe/geo/geojson/{file}.geojson"
    for area, file in {
        **{f"NO{n}": f"NO_{n}" for n in range(1, 6)},
        **{f"SE{n}": f"SE_{n}" for n in range(1, 5)},
        **{"DK1": "DK_1", "DK2": "DK_2", "FI": "FI", "NL": "NL"},
    }.items()
}
GERMAN_AREAS = "HOPE-Model-Project/HOPE/tools/hope_dashboard/data/germany_tso_zones.geojson"
COUNTIES = "datasets/geo-nuts-administrative-boundaries/data/nuts_rg_60M_2013_lvl_3.geojson"
SHAPES = (*BIDDING_ZONES.values(), GERMAN_AREAS, COUNTIES)

BUSES = "PyPSA/pypsa-eur/data/entsoegridkit/buses.csv"
LINES = "PyPSA/pypsa-eur/data/entsoegridkit/lines.csv"
TRANSFORMERS = "PyPSA/pypsa-eur/data/entsoegridkit/transformers.csv"

PLANTS = "PyPSA/powerplantmatching/powerplants.csv"
HYDRO_PLANTS = (
    "energy-modelling-toolkit/hydro-power-database/data/jrc-hydro-power-plant-database.csv"
)
RESERVOIRS = "vttresearch/north_european_model/src_files/timeseries/PECD-hydro-capacities.csv"
THERMAL_TYPES = "rogierhans/TYNDP2040ScenarioData/TYNDPGen.csv"
RAMPS = "PyPSA/pypsa-eur/data/unit_commitment.csv"

TYNDP_2018_NTC = "timtroendle/calliope-in-ose-model-comparison/data/NTC.xlsx"
TYNDP_2020 = "rogierhans/TYNDP2040ScenarioData/TYNDP-2020-Scenario-Datafile.xlsx"
AREA_NTC = "pommes-public/pommesdata/raw_data_input/interconnectors/interconnectors_ttc.csv"

BEHIND_DATA = (
    *SHAPES,
    *(BUSES, LINES, TRANSFORMERS, PLANTS, HYDRO_PLANTS, RESERVOIRS, THERMAL_TYPES, RAMPS),
    *(TYNDP_2018_NTC, TYNDP_2020, AREA_NTC),
)
"""All that the computed tables under data/ need."""


def needed_by(*, capacities: str, ntc: str) -> list[str]:
    """The downloads that the given choices read. The defaults read none."""
    files = {"tyndp2018": TYNDP_2018_NTC, "tyndp2020": TYNDP_2020}
    needed = {files.get(ntc), TYNDP_2020 if capacities.startswith("tyndp2020") else None}
    return sorted(file for file in needed if file)
