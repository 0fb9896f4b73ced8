"""What each case opens to reserve, as a table and in an operator's words."""

from collections.abc import Iterable, Iterator

import pandas as pd

from reserveflow.config.countries import EVERY_COUNTRY
from reserveflow.config.load import load_config
from reserveflow.config.schema import Config
from reserveflow.figures.blocks import Table, labelled
from reserveflow.figures.words import listed, percent, readable
from reserveflow.market.model.borders import corridor_areas, open_borders, product_caps
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report.evidence import has_todays_reference
from reserveflow.system.tables import System

BY_PLACE = ("exchange", "national", "corridor_caps")
_BORDER_KEYS = {"cap_within_region", "cap_between_regions", *BY_PLACE}


def _caps(system: System, config: Config, case: str) -> pd.DataFrame:
    """Borders x products: the most that each may hold at any time."""
    market, borders = config.case(case).market, corridor_areas(system).index
    joint = open_borders(system, market)["cap"].reindex(borders, fill_value=0.0)
    own = {
        name: product_caps(system, market, name, product).max().clip(upper=joint)
        for name, product in config.products.items()
        if product
    }
    return pd.DataFrame(own, borders)


def countries(run: Run, codes: Iterable[str]) -> str:
    """Those of a built-in system go by their names."""
    names = {} if run.config["system"] else {c: row.name for c, row in EVERY_COUNTRY.items()}
    return listed(sorted((names.get(c, c) for c in codes), key=lambda n: n.removeprefix("the ")))


def _ends(system: System, borders: pd.Index) -> set[str]:
    zones = system.corridors.loc[borders, ["from_zone", "to_zone"]].to_numpy().ravel()
    return set(system.zones["country"][zones])


def change(run: Run, case: str, reference: str) -> str:
    """What `case` does to the borders of `reference`, as the subject of a sentence.

    A case that also differs in other rules, or opens some borders and closes others, has its name.
    """
    plain, cases = f"Case {case}", run.config["cases"]
    differ = {key for key in cases[case] if cases[case][key] != cases[reference].get(key)}
    if run.system is None or not differ <= _BORDER_KEYS:
        return plain
    if differ == {"national"} and cases[case]["national"]:
        return "Keeping reserve within each country"
    config = load_config(run.config)
    new, old = (_caps(run.system, config, name) for name in (case, reference))
    wider = new > old
    if (new < old).any(axis=None) or not wider.any(axis=None):
        return plain
    places = _ends(run.system, new.index[wider.any(axis="columns")])
    where = f"{'among' if len(places) > 2 else 'between' if len(places) > 1 else 'within'} "
    where += countries(run, places)
    before, after = (caps.to_numpy()[wider] for caps in (old, new))
    if before.min() > 0:
        was = f" from {percent(before.max())}" if before.min() == before.max() else ""
        return f"Raising the cap on reserve{was} to {percent(after.max())} of a border {where}"
    return f"Trading reserve on up to {percent(after.max())} of a border {where}"


def reference_name(run: Run) -> str:
    if has_todays_reference(run.config):
        return "today's cooperation"
    return f"the reference case, {run.config['reference_case']}"


def table(run: Run) -> Iterator[Table]:
    """Where the two general caps do not say it all."""
    cases = {name: case for name in run.cases if (case := run.config["cases"][name])["reserves"]}
    by_place = any(case.get(key) for case in cases.values() for key in BY_PLACE)
    if run.system is None or not by_place:
        return
    config = load_config(run.config)
    caps = pd.concat({name: _caps(run.system, config, name) for name in cases}, axis="columns")
    traded = caps.any().groupby(level=1).any()
    caps = 100 * caps.loc[:, caps.columns.isin(traded.index[traded], level=1)]
    if not caps.empty:
        caps.columns = [f"{case}, {readable(product)}" for case, product in caps.columns]
        note = "By case and product. A case's own cap also limits all products together."
        title = "Share of each border that reserve may use, %"
        yield Table(title, labelled(caps, "Border"), note=note, decimals=0, folded=True)
