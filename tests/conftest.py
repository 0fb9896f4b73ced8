import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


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
