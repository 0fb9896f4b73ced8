"""What publishers call their columns: their name, then ours."""

from reserveflow.config.countries import COUNTRIES, EVERY_COUNTRY

EMHIRES = {
    **{code: name for name in COUNTRIES for code in (name, EVERY_COUNTRY[name].code)},
    **{f"NO{n}": f"NO{n}" for n in range(1, 6)},
    **{f"{code}{n}": f"SE{n}" for code in ("SE", "SW") for n in range(1, 5)},
    **{f"DK{n}": f"DK{n}" for n in (1, 2)},
}
EMHIRES_START = "1986-01-01"
EMHIRES_HOURS = 262_968  # up to the end of 2015

PECD_ZONES = {
    **{f"SE0{n}": f"SE{n}" for n in range(1, 5)},
    **{"NOM1": "NO3", "NON1": "NO4", "DKW1": "DK1", "DKE1": "DK2"},
    **{f"{row.code}00": name for name, row in EVERY_COUNTRY.items()},
}
"""The zones of ENTSO-E's climate database that are exactly one of our regions."""

_GERMAN = {f"DE_{tso.lower()}": tso for tso in ("50Hertz", "TenneT", "Amprion", "TransnetBW")}
_TYPES = {"wind_onshore": "onwind", "wind_offshore": "offwind", "solar": "solar"}
_BIDDING_ZONES = {
    f"{country}_{n}": f"{country}{n}"
    for country, count in {"NO": 5, "SE": 4, "DK": 2}.items()
    for n in range(1, count + 1)
}
_WHOLE_COUNTRIES = {("GB_GBN" if country == "GB" else country): country for country in COUNTRIES}

OPSD_WEATHER = {
    f"{prefix}_{kind}_generation_actual": f"{region} {carrier}"
    for prefix, region in {"DE": "DE", **_GERMAN}.items()
    for kind, carrier in _TYPES.items()
}
OPSD_LOAD = {
    f"{prefix}_load_actual_entsoe_transparency": region
    for prefix, region in {**_WHOLE_COUNTRIES, **_BIDDING_ZONES, **_GERMAN}.items()
}
