"""Record what a release promises. In its checkout: python -m tests.released.record FOLDER

Put the system tables to keep in FOLDER/system first, and in FOLDER/optional/system tables with
the optional inputs that only the procurement study takes. Only the public interface is used here.
"""

import inspect
import re
import shutil
import sys
import tempfile
from pathlib import Path

import yaml

import reserveflow
from tests.calls import COMMAND, SMALL_STUDIES, call, run

STUDY = SMALL_STUDIES | {
    "system": "system",
    "operation": {"min_times": True, "ramps": True},
    "demand_response": {"countries": []},
}
OPTIONAL = {
    "name": "optional",
    "system": "optional",
    "studies": ["procurement"],
    "operation": {"losses": True},
    "cable_values": {"days": 1},
}
SWEEP = {"name": "sweep", "system": "system", "sweep": {"scenarios": {"only": {}}}}


def rules(folder):
    return sorted(re.findall(r"^(\w+)(?: \(|$)", run(folder, {}, "--list-rules"), re.MULTILINE))


def commands(folder):
    """Each command's flags. Those of `run` are Snakemake's."""
    texts = {"": call(folder, [*COMMAND, "--help"])}
    for name in re.findall(r"^    (\w+) ", texts[""], re.MULTILINE):
        texts[name] = "" if name == "run" else call(folder, [*COMMAND, name, "--help"])
    return {
        name: sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", text)))
        for name, text in texts.items()
    }


def python_names():
    """Each public name and each member of `Results`, with a function's parameters."""
    public = {name: getattr(reserveflow, name) for name in reserveflow.__all__}
    public |= {f"Results.{n}": v for n, v in vars(reserveflow.Results).items() if n[0] != "_"}
    found = {}
    for name, value in public.items():
        parameters = inspect.signature(value).parameters if inspect.isfunction(value) else {}
        found[name] = {
            key: [p.kind.name, "required" if p.default is p.empty else "optional"]
            for key, p in parameters.items()
        }
    return found


def columns(tables):
    return {
        file.name: file.read_text().partition("\n")[0].split(",")
        for file in sorted(tables.glob("*.csv"))
    }


def record(release, work):
    shutil.copytree(release / "system", work / "system")
    run(work, {}, "results/default/config.yaml")
    shutil.copyfile(work / "results/default/config.yaml", release / "defaults.yaml")
    run(work, STUDY)
    run(work, SWEEP)
    unkept = shutil.ignore_patterns("logs", "figures", "report.html", ".*")
    shutil.copytree(work / "results/default", release / "results", ignore=unkept)
    shutil.copytree(release / "optional/system", work / "optional")
    run(work, OPTIONAL)
    shutil.copytree(work / "results/optional", release / "optional/results", ignore=unkept)
    interface = {
        "rules": rules(work),
        "commands": commands(work),
        "python": python_names(),
        "tables": columns(release / "results/tables") | columns(work / "results/sweep/tables"),
    }
    text = yaml.safe_dump(interface, default_flow_style=None, sort_keys=False, width=100)
    (release / "interface.yaml").write_text(text)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(sys.argv[1]), Path(scratch))
