"""Time our path against stock PyPSA on the same days, and against ten times the days."""

import argparse
import logging
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pandas as pd

from benchmarks.stock import one_row_per_unit, timed_stock
from reserveflow.config.load import load_config
from reserveflow.market.results.export import write_schedule
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.simulation.rolling import solve_case
from reserveflow.market.water.values import WaterValues, read_water_values
from reserveflow.system.io import read_system
from reserveflow.system.period import DAY
from reserveflow.system.tables import System

CASE = "integrated"
DAYS = (14, 15, 16, 195, 196, 197)


def inputs(folder: Path) -> tuple[System, WaterValues]:
    return read_system(folder / "system"), read_water_values(folder / "water_values.csv")


def against_stock(folder: Path, commitment: str, *, per_unit: bool, limit: float) -> None:
    """No day inherits commitment or levels. As in a run, ours starts from the last day's basis.

    Our one build is spread over a year's days.
    """
    system, water = inputs(folder)
    settings = load_config({"commitment": commitment}).case(CASE)
    ours = Horizon(system, water, settings, CASE)
    stock = Horizon(one_row_per_unit(system) if per_unit else system, water, settings, CASE)
    started = time.perf_counter()
    ours.model(ours.window(system.times[:DAY], {}))
    build = (time.perf_counter() - started) / 365

    rows = []
    for day in DAYS[::3] if per_unit else DAYS:
        hours = system.times[day * DAY : (day + 1) * DAY]
        started = time.perf_counter()
        objective = ours.solve_day(hours, {})["windows"][0, 1]
        seconds = time.perf_counter() - started + build
        theirs, their_seconds = timed_stock(stock.data, stock.window(hours, {}), limit)
        rows.append((hours[0].date(), seconds, their_seconds, 100 * (theirs / objective - 1)))
    table = pd.DataFrame(rows, columns=["day", "ours, s", "stock, s", "stock dearer by, %"])
    print(f"\n{commitment}; stock with a status per {'unit' if per_unit else 'cluster'}")
    print(table.round(4).to_string(index=False))
    print(f"{table['stock, s'].sum() / table['ours, s'].sum():.1f} times faster", flush=True)


def job(folder: Path, weeks: int) -> dict[str, float]:
    """Solve and save as the workflow's job does. Start-up is imports, reading and the build."""
    logging.disable(logging.INFO)
    system, water = inputs(folder)
    settings = load_config({"period": {"sample_weeks": weeks}}).case(CASE)
    started = time.perf_counter()
    schedule = solve_case(system, water, settings, case=CASE)
    with tempfile.TemporaryDirectory() as scratch:
        write_schedule(schedule, system, Path(scratch) / "case.nc")
    seconds = time.perf_counter() - started
    running = seconds - schedule.seconds["build"]
    return {
        "days": 7 * weeks,
        "seconds": seconds,
        "outside HiGHS, %": 100 * (1 - schedule.seconds["solver"] / running),
        "peak MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    }


def scaling(folder: Path, weeks: int) -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        table = pd.DataFrame(pool.map(job, [folder] * 2, [weeks, 10 * weeks]))
    print(f"\n{table.round(1).to_string(index=False)}")
    print(f"Ten times the days take {table['seconds'][1] / table['seconds'][0]:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a year's resources, such as resources/default")
    parser.add_argument("--stock-limit", type=float, default=60, help="seconds for a stock MIP")
    parser.add_argument("--weeks", type=int, default=2, help="of the shorter scaling run")
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    scaling(args.folder, args.weeks)
    for commitment, per_unit in (("linear", False), ("linear", True), ("integer", True)):
        against_stock(args.folder, commitment, per_unit=per_unit, limit=args.stock_limit)


if __name__ == "__main__":
    main()
