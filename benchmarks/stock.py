"""Stock PyPSA: a model built anew for each day and solved with HiGHS's default settings."""

from dataclasses import replace
from functools import partial

from reserveflow.procurement.design import Design
from reserveflow.procurement.model import add_market, window_network
from reserveflow.procurement.window import Window
from reserveflow.system.tables import System


def one_row_per_unit(system: System) -> System:
    """Every committed unit in a row of its own, so that its status is a binary."""
    copies = system.units["count"].where(system.committed, 1).astype(int)
    source = system.units.index.repeat(copies)
    numbers = source.to_series().groupby(level=0).cumcount()
    names = source.where(numbers == 0, source + " #" + numbers.astype(str).to_numpy())
    units = system.units.assign(count=system.units["count"] / copies).loc[source].set_axis(names)
    availability = system.available(system.times)[source].set_axis(names, axis="columns")
    return replace(system, units=units, availability=availability)


def stock_objective(design: Design, window: Window, **options: float) -> float:
    """The best objective that `n.optimize` finds, or infinity if it finds none."""
    n = window_network(design, window)
    status, _ = n.optimize(
        extra_functionality=partial(add_market, design=design, window=window),
        solver_options={"threads": 1, "output_flag": False, **options},
        include_objective_constant=False,
        log_to_console=False,
        progress=False,
    )
    return n.objective if status == "ok" and n.objective else float("inf")
