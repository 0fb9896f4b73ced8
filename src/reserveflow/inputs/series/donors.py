"""Series that a source lacks, taken from the donors of data/countries.csv."""

from collections.abc import Iterable
from dataclasses import replace

from reserveflow.config.countries import EVERY_COUNTRY, Donor
from reserveflow.inputs.series.profile import WIND_AND_SOLAR, Factors, Profile


def borrowed(factors: Factors, donor: Donor) -> Profile:
    lender = factors[donor.country, donor.carrier]
    note = f"not measured, follows {donor.country} {donor.carrier}"
    note += f", {donor.earlier} h earlier" * bool(donor.earlier)
    status = "synthetic" if lender.origin.status == "synthetic" else "assumed"
    origin = replace(lender.origin, status=status, note=note)
    return Profile(lender.values.shift(-donor.earlier, fill_value=0.0), origin)


def with_donors(factors: Factors, countries: Iterable[str]) -> Factors:
    """`factors` with what the `countries` lack, as far as it has their donors."""
    factors = dict(factors)
    for country in countries:
        for carrier in (*WIND_AND_SOLAR, "hydro"):
            donor = EVERY_COUNTRY[country].donor(carrier)
            if donor and donor[:2] in factors and (country, carrier) not in factors:
                factors[country, carrier] = borrowed(factors, donor)
    return factors
