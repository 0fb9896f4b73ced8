"""What a reader needs to judge the results: the papers' figures, the audit and provenance."""

import platform
from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError, version

import pandas as pd
import yaml

from reserveflow.figures.blocks import Block, Listing, Table, Text, pick
from reserveflow.figures.words import NAMES, count, listed
from reserveflow.studies.common.chapter import chapter
from reserveflow.studies.common.run import Run
from reserveflow.workflow.paths import DATA

_PACKAGES = (
    *("reserveflow", "snakemake", "pypsa", "linopy", "highspy", "pyscipopt", "gurobipy", "atlite"),
    *("numpy", "scipy", "pandas", "xarray", "geopandas", "matplotlib"),
)


def comparison(run: Run) -> Iterator[Block]:
    for study, rows in run["comparison"].groupby("study", sort=False):
        own = chapter(str(study))
        paper = own.paper(run)
        table = pick(
            rows.assign(note=rows["note"].astype("str").fillna("")),
            metric="Metric",
            unit="Unit",
            published="Published",
            ours="Ours",
            note="Note",
        )
        yield Text(f"{paper}. {own.caveat(run)}")
        if shown := own.open_rows:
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
        proven = "duality_gap" in set(table["check"])
        optimal = ", and that each day of the procurement study is optimal for its units online"
        yield Text(
            f"All {count(len(table), 'check')} passed. They test balances, limits and sums"
            f"{optimal * proven}, but not whether the inputs are true."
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
    for study in run.config["studies"]:
        yield from chapter(study).inputs(run)
    names = pd.DataFrame([(f"{name} ", words) for name, words in NAMES.items()])
    names.columns = ["In the config and the tables", "On this page"]
    yield Table("Names that this page spells out", names, folded=True)
    config = yaml.safe_dump(run.config, sort_keys=False, allow_unicode=True)
    yield Listing("Resolved config, which works as a config file", config)
    yield Table("Package versions when this report was made", _versions(), folded=True)
