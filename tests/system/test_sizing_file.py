import pytest

from reserveflow.config.load import load_config
from reserveflow.system.sizing import size_requirements
from tests.studies.balancing.small import small_system, unit


def test_a_file_of_requirements_is_converted_to_mw(tmp_path):
    system = small_system({"gas": unit("A", "gas", 100, 0)}, zones={"A": {}}, hours=2, load=[10])
    path = tmp_path / "needs.csv"
    path.write_text("time,a UP (GW)\n" + "".join(f"{time},0.25\n" for time in system.times))
    config = load_config({"sizing": {"file": str(path)}})
    sized = size_requirements(system, config.sizing, config.carriers, config.reading)
    assert sized.hourly_requirements["A up"].tolist() == pytest.approx([250, 250])
