"""What a reader needs to judge the results: the papers' figures, the audit and provenance."""

import platform
from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError, version

import pandas as pd
import yaml

from reserveflow.paths import DATA
from reserveflow.report.blocks import Block, Listing, Table, Text, pick
from reserveflow.report.run import Run
from reserveflow.report.words import count, listed

OPEN_ROWS = 13
"""Rows of the procurement study's comparison that stand unfolded: its costs and savings."""
_PAPERS = {
    "procurement": (
        "Torhaug (2018)",
        "The thesis's units, weather series and water values are not public. Ours come from open "
        "data and stated assumptions, and none is tuned to match. Shed load and penalties hang on "
        "a few scarce hours, so they are the least certain.",
    ),
    "balancing": (
        "Jaehnert and Doorman (2010)",
        "The paper covers whole years of its 2008 system, which is not public, so only relative "
        "changes compare.",
    ),
    "market_design": (
        "Delikaraoglou et al. (2015)",
        "The paper prints figures without values and gives neither its units nor its load, so our "
        "numbers mostly stand beside its words.",
    ),
    "agents": (
        "Van der Veen et al. (2011)",
        "The paper leaves its ladders' values, flows, forecast errors and some rules open. We "
        "assume them; the sensitivities show which matter.",
    ),
}
_PACKAGES = (
    *("reserveflow", "snakemake", "pypsa", "linopy", "highspy", "pyscipopt", "gurobipy", "atlite"),
    *("numpy", "scipy", "pandas", "xarray", "geopandas", "matplotlib"),
)


def comparison(run: Run) -> Iterator[Block]:
    for study, rows in run["comparison"].groupby("study", sort=False):
        paper, reason = _PAPERS[str(study)]
        if run.config["system"] and study == "procurement":
            reason = "This run has another system, so its figures need not match the thesis's."
        table = pick(
            rows.assign(note=rows["note"].astype("str").fillna("")),
            metric="Metric",
            unit="Unit",
            published="Published",
            ours="Ours",
            note="Note",
        )
        yield Text(f"{paper}. {reason}")
        shown = OPEN_ROWS if study == "procurement" else 0
        if shown:
            yield Table(f"{paper} and this run", table[:shown], "comparison")
        if len(rest := table[shown:]):
            title = f"{paper}: {count(len(rest), 'more figure' if shown else 'figure')}"
            yield Table(title, rest, "comparison", folded=True)


def audit(run: Run) -> Iterator[Block]:
    table = run["audit"]
    failed = int((~table["passed"]).sum())
    if failed:
        yield Text(f"{failed} of {len(table)} checks failed. Do not use these results.", "caution")
    else:
        yield Text(
            f"All {count(len(table), 'check')} passed. They test balances, limits and sums, "
            "not optimality, and not whether the inputs are true."
        )
    small = {
        key: table[key].map("{:.2g}".format, na_action="ignore").astype("str").fillna("")
        for key in ("worst_violation", "tolerance")
        if key in table
    }
    table = table.assign(**small).fillna("")
    table = table.rename(columns=lambda name: name.replace("_", " ").capitalize())
    yield Table("Every check", table, "audit", folded=not failed)


def _versions() -> pd.DataFrame:
    found = {"Python": platform.python_version()}
    for name in _PACKAGES:
        try:
            found[name] = version(name)
        except PackageNotFoundError:
            continue
    return pd.DataFrame(found.items(), columns=["Package", "Version"])


def _inputs(run: Run, inputs: pd.DataFrame) -> Iterator[Block]:
    own = run.config["system"]
    origin = (
        f"The system is that of the folder {own}." if own else "The system is the built-in one."
    )
    if inputs.empty:
        yield Text(f"{origin} It has no provenance.csv to say where its inputs come from.")
        return
    statuses = listed(f"{n} {status}" for status, n in inputs["status"].value_counts().items())
    yield Text(f"{origin} Its record of inputs has these entries: {statuses}.")
    shown = pick(inputs, input="Input", status="Status", note="Note", source="Source")
    yield Table("Which inputs are measured, derived or assumed", shown.fillna(""), folded=True)
    columns = {"source": "Source", "licence": "Licence", "sha256": "SHA-256"}
    sources = pick(inputs, **columns).fillna("").drop_duplicates()
    if len(sources := sources[sources["Source"] != ""]):
        yield Table("Their sources, licences and checksums", sources, folded=True)
    if not own:
        catalogue = pd.read_csv(DATA / "sources.csv", keep_default_na=False)
        table = pick(catalogue, address="Address", licence="Licence", sha256="SHA-256")
        note = "They include the files behind the bundled tables, and those of other settings."
        yield Table("All files that the workflow can download", table, note=note, folded=True)


def provenance(run: Run) -> Iterator[Block]:
    if run.system is not None:
        yield from _inputs(run, run.system.provenance)
    if "agents" in run.tables:
        yield Text(
            "Unless the config below names files or a case for it, the agents study uses its "
            "paper's areas and borders, with assumed ladders, flows and forecast errors."
        )
    config = yaml.safe_dump(run.config, sort_keys=False, allow_unicode=True)
    yield Listing("Resolved config, which works as a config file", config)
    yield Table("Package versions when this report was made", _versions(), folded=True)
