import pytest

from reserveflow.config.agents import Agents
from reserveflow.config.load import load_config


@pytest.fixture(scope="session")
def configure():
    """The default settings with some changed; short runs without sensitivities unless asked."""
    defaults = load_config().part("agents")["agents"]

    def settings(*, varied=False, **changes):
        small = {"runs": 2, "rounds": 20} | ({} if varied else {"sensitivities": None})
        return Agents.model_validate(defaults | small | changes)

    return settings


@pytest.fixture
def write(tmp_path):
    def file(name, *lines):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return str(tmp_path / name)

    return file
