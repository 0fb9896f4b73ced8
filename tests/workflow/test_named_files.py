"""Reruns follow a rule's inputs, so each file that a config names has to be one."""

import re

from reserveflow.config.files import is_folder_key, named_paths
from reserveflow.config.load import load_config
from tests.calls import run

CONFIG = {
    "weather": {"source": "atlite", "atlite": {"cutout": "cut.nc"}, "files": [{"path": "w.csv"}]},
    "load": {"files": [{"path": "load.csv"}]},
    "sizing": {"file": "sizing.csv"},
    "balancing": {"imbalance": {"recorded": [{"file": "ace.csv"}]}},
    "market_design": {"scenarios_file": "scenarios.csv", "sweep": {"system": "two-areas"}},
    "agents": {
        **{f"{name}_file": f"{name}.csv" for name in ("areas", "borders", "ladders", "flows")},
        "bid_lists": {"NL": {"file": "bids.csv", "day_ahead_price": 50}},
    },
}


def test_every_named_file_is_an_input_of_a_job(tmp_path):
    paths = named_paths(load_config(CONFIG))
    files = {f"{path}/units.csv" if is_folder_key(key) else path for key, path in paths.items()}
    for file in files:
        (tmp_path / file).parent.mkdir(exist_ok=True)
        (tmp_path / file).touch()
    inputs = ", ".join(re.findall("^    input: (.*)", run(tmp_path, CONFIG, "-n"), re.MULTILINE))
    assert len(files) == 12
    assert files <= set(inputs.split(", "))
