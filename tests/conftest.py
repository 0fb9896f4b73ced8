import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER, lookup
from reserveflow.inputs.sources.retrieve import retrieve

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


LONGEST = ("test_manual.py", "test_wheel.py", "test_accuracy.py", "test_runs.py")


def pytest_collection_modifyitems(items):
    """Long tests go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: not (item.get_closest_marker("slow") or item.path.name in LONGEST))
    gc.freeze()  # the libraries and the tests themselves, which no collection need walk again


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not os.environ.get("RESERVEFLOW_SLOW"):
        pytest.skip("a slow run of the whole workflow: set RESERVEFLOW_SLOW=1")


def _folder(variable):
    folder = os.environ.get(variable)
    if not folder or not Path(folder).is_dir():
        pytest.skip(f"needs third-party files: set {variable} to their folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def mirror():
    """Copies of the public downloads, as owner/repo/path."""
    return _folder("RESERVEFLOW_MIRROR")


@pytest.fixture(scope="session")
def samples():
    """Real files as people download and save them."""
    return _folder("RESERVEFLOW_SAMPLES")


@pytest.fixture(scope="session")
def weather_wheel(tmp_path_factory):
    """The download with the measured generation."""
    if not os.environ.get("RESERVEFLOW_ONLINE"):
        pytest.skip("needs the package index: set RESERVEFLOW_ONLINE=1")
    wheel = tmp_path_factory.mktemp("weather") / "weather.whl"
    retrieve(lookup(MEASURED_WEATHER), wheel)
    return wheel
