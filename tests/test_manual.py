"""The tutorial, the recipes and the notebook run as they are written."""

import re
import shlex

import nbformat
import pytest
import yaml
from nbclient import NotebookClient

import reserveflow
from reserveflow.cli import main
from reserveflow.config.load import merge
from reserveflow.inputs.common.tables import read_data
from reserveflow.workflow.paths import WORKFLOW
from tests.calls import COMMAND, call

DOCS = WORKFLOW / "docs"
SHORTER = {
    "period": {"days": 1},
    "weather": {"source": "synthetic"},
    "water": {"blocks_per_week": 1},
    "demand_response": {"countries": []},
    "cases": {"no_frr": None, "regional": None},
    "reference_case": None,
}
"""So that a recipe for Northern Europe needs no download, and little time."""


def blocks(page):
    return re.findall(
        r"^```(\w+)\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"), re.M | re.S
    )


def follow(page, folder, capsys):
    """Save each config and give each command, and return what the commands print."""
    printed = ""
    for kind, text in blocks(page):
        if kind == "yaml":
            config = yaml.safe_load(text)
            config = merge(config, SHORTER) if "period" in config else config
            (folder / text.split()[1]).write_text(yaml.safe_dump(config))
            continue
        for program, *arguments in map(shlex.split, text.splitlines()):
            if program != "reserveflow":
                call(folder, [program, *arguments])
            elif arguments[0] == "run":
                printed += call(folder, [*COMMAND, *arguments])
            else:
                assert main(arguments) == 0
    return printed + capsys.readouterr().out


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_tutorial(folder, capsys):
    printed = follow("tutorial.md", folder, capsys)
    assert "overrides.corridors.H1-P1.ntc_forward" in printed
    before, after = (
        reserveflow.load_results(f"results/{n}").table("costs") for n in ("example", "larger")
    )
    assert (after["total"] < before["total"]).all()
    assert (folder / "larger.xlsx").exists()


def test_the_recipes(folder, capsys):
    main(["init"])
    printed = follow("recipes.md", folder, capsys)
    out, new, nordic = (
        reserveflow.load_results(f"results/{name}").table("corridors").set_index("corridor")
        for name in ("outage", "new-cable", "nordic")
    )
    assert out.loc["North Sea Link", ["mean_flow", "held_forward"]].tolist() == [0, 0]
    assert new.loc["North Sea Link", ["ntc_forward"]].item() > 0
    assert new.at["NorNed 2", "mean_flow"] != 0
    assert "Skagerrak" in nordic.index
    assert "NorNed" not in nordic.index
    assert "Report: results/mine/report.html" in printed
    assert "NorNed 2" in printed.rpartition("Settings")[2]

    glossary = (DOCS / "glossary.md").read_text(encoding="utf-8")
    names = [*read_data("zones")["zone"], *out.index[out["type"] == "DC"]]
    assert [name for name in names if name not in glossary] == []
    assert "SE3 to SE4" in out.index


def test_the_python_example(folder, capsys):
    main(["init"])
    ((_, code),) = blocks("python.md")
    exec(code, names := {})
    assert names["results"].cases[-1] == "wider"
    assert "generation gas" in names["results"].hourly("wider", "P1")


def test_the_notebook(folder):
    main(["init"])
    notebook = nbformat.read("tutorial.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    lines = "".join(output.get("text", "") for output in outputs).splitlines()
    assert [line for line in lines if "solved to day" not in line] == []
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "larger cable" in outputs[-2].data["text/plain"]


def test_every_link_in_the_docs_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
        return {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}

    for page in [*DOCS.glob("*.md"), *WORKFLOW.glob("*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            assert not anchor or anchor in anchors(target), (page.name, file, anchor)
