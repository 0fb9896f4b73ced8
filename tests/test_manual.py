"""The tutorial, the recipes and the notebook run as they are written."""

import ast
import os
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
from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.workflow.paths import PACKAGE, WORKFLOW
from tests.calls import COMMAND, call, planned
from tests.drawn import WITH_RULES, drawn
from tests.small import settings, water_for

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


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def blocks(name):
    return re.findall(r"^```(\w+)\n(.*?)^```", page(name), re.M | re.S)


def follow(name, folder, capsys):
    """Save each config and give each command, and return what the commands print."""
    printed = ""
    for kind, text in blocks(name):
        if kind == "yaml":
            config = yaml.safe_load(text)
            config = merge(config, SHORTER) if "period" in config else config
            (folder / text.split()[1]).write_text(yaml.safe_dump(config))
            continue
        if kind == "python":
            (folder / text.split()[1]).write_text(text)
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


@pytest.mark.slow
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
    assert "Project cable: Its net present value" in printed
    assert "NorNed 2" in printed.rpartition("Settings")[2]

    glossary = (DOCS / "glossary.md").read_text(encoding="utf-8")
    names = [*read_data("zones")["zone"], *out.index[out["type"] == "DC"]]
    assert [name for name in names if name not in glossary] == []
    assert "SE3 to SE4" in out.index


@pytest.mark.slow
def test_the_recipe_for_own_constraints_holds_and_an_edit_reruns_the_solves(folder, capsys):
    main(["init"])
    follow("own-constraints.md", folder, capsys)
    results = reserveflow.load_results("results/my-rules")
    gas = results.table("generation").query("carrier == 'gas'").groupby("case")["generation"].sum()
    extra = results.table("costs").set_index("case")["extra_cost"]
    assert extra.to_dict() == pytest.approx((5 * gas).to_dict())
    assert results.network("integrated").generators_t["reserve_up"].max(axis=None) == pytest.approx(
        40
    )

    dry_run = [*COMMAND, "run", "my-rules.yaml", "-n"]
    assert not planned(call(folder, dry_run))
    file = folder / "my_rules.py"
    file.write_text(file.read_text().replace("<= 40", "<= 50"))
    os.utime(file, (1e9, 1e9))
    jobs = planned(call(folder, dry_run))
    assert {("solve_case", case) for case in results.cases} <= jobs
    assert ("compute_water_values",) not in jobs


def test_the_documented_variables_are_the_models():
    listed = re.findall(
        r"`((?:Generator|StorageUnit|Link|Bus|element|leg|offer)-[\w<>]*)`",
        page("own-constraints.md"),
    )
    patterns = {re.sub(r"<\w+>|(?<=[-_])$", r"\\w+", name) for name in listed}
    found = set()
    for seed in (*range(40), *range(WITH_RULES + 10, WITH_RULES + 18)):
        grid, changes = drawn(seed)
        horizon = Horizon(grid, water_for(grid), settings(**changes), "test")
        found |= set(
            ParametricModel(horizon.data, horizon.window(grid.times, {})).positions.variables
        )
    assert [name for name in found if not any(re.fullmatch(p, name) for p in patterns)] == []
    unseen = {p for p in patterns if not any(re.fullmatch(p, name) for name in found)}
    assert unseen <= {r"Link-offset_\w+", r"element-\w+"}


def test_each_equation_and_its_function_cite_each_other():
    equations = re.findall(r"(?s)(.*?)\\tag\{([\d.]+)\}", page("formulation.md"))
    named = {n: re.findall(r"`(\w+)`", text.rpartition("$$")[0]) for text, n in equations}
    assert len(named) == len(equations)
    cited = {}
    for file in (PACKAGE / "market").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.FunctionDef):
                if number := re.match(r"\((\d+\.\d+)\)", ast.get_docstring(node) or ""):
                    cited[number[1]] = node.name
                else:
                    assert "f.add_constraint(" not in ast.unparse(node), node.name
    assert cited.keys() == named.keys()
    assert [number for number, name in cited.items() if name not in named[number]] == []


def test_the_python_example(folder, capsys):
    main(["init"])
    ((_, code),) = blocks("python.md")
    exec(code, names := {})
    assert names["results"].cases[-1] == "wider"
    assert "generation gas" in names["results"].hourly("wider", "P1")


@pytest.mark.slow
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
    def anchors(doc):
        headings = re.findall(r"^#+ (.*)", doc.read_text(encoding="utf-8"), re.M)
        return {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}

    for doc in [*DOCS.glob("*.md"), *WORKFLOW.glob("*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", doc.read_text("utf-8")):
            target = doc.parent / file if file else doc
            assert target.exists(), (doc.name, file)
            assert not anchor or anchor in anchors(target), (doc.name, file, anchor)
