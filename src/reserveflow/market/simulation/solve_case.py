"""One solve of a run, before or after load relief, from its inputs to its saved network."""

from pathlib import Path

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.model.window import Results
from reserveflow.market.results.export import write_schedule
from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.simulation.checkpoints import Checkpoints
from reserveflow.market.simulation.reprice_after_demand_response import repriced
from reserveflow.market.simulation.response import Response, after_response
from reserveflow.market.simulation.rolling import solve_case
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.warm_start.bases import Bases
from reserveflow.system.tables import System


def solve_and_save(
    system: System,
    water: WaterValues,
    settings: CaseSettings,
    network: str | Path,
    *,
    label: str,
    response: Response | None = None,
    responds: bool = False,
    bases: Bases | None = None,
    checkpoints: Checkpoints | None = None,
    solved: list[Results] | None = None,
) -> Bases:
    """`responds` says that `response` is this very case's network. Returns the bases."""
    original, schedule = system, None
    if response:
        system = after_response(system, *response)
    if response and responds:
        before = read_schedule(response[0])
        schedule = repriced(before, (original, system), water, settings, case=label, bases=bases)
    if schedule is None:
        schedule = solve_case(
            *(system, water, settings),
            case=label,
            checkpoints=checkpoints,
            bases=bases,
            cross_check=bases is None,  # once for each case
            solved=solved,
        )
        bases = schedule.bases
    write_schedule(schedule, system, network)
    assert bases is not None
    return bases
