import pandas as pd
import pytest

from reserveflow.config.balancing import Recorded
from reserveflow.system.recorded import read_recorded
from tests.studies.balancing.test_imbalances import system_of


@pytest.mark.parametrize("positive", ["shortage", "surplus"])
def test_the_files_own_areas_units_and_signs_are_used(tmp_path, positive):
    system, path = system_of(1), tmp_path / "imbalance.csv"
    quarters = pd.date_range(system.times[0], periods=4, freq="15min")
    rows = (f"{time},A,2,Surplus\n{time},B,3,Deficit\n" for time in quarters)
    path.write_text("time,Area,Volume [MWh],Situation\n" + "".join(rows))
    source = Recorded(file=str(path), columns={"A": "Volume", "B": "Volume"}, positive=positive)
    found = read_recorded(source, system, quarters, None)
    assert found.to_dict("list") == {"A": [-8] * 4, "B": [12] * 4}
