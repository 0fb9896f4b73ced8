"""What linopy leaves to each solver's own package: options, bounds and why a solve failed."""

from collections.abc import Mapping
from functools import reduce
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import highspy

from reserveflow.config.common import Solver
from reserveflow.errors import InputError, SolveError

PACKAGES = {"gurobi": "gurobipy", "cplex": "cplex", "scip": "pyscipopt"}
_SCIP_PRESETS = {
    "setEmphasis": "SCIP_PARAMEMPHASIS",
    "setHeuristics": "SCIP_PARAMSETTING",
    "setPresolve": "SCIP_PARAMSETTING",
}
"""Options that linopy adds to SCIP's own."""
_LIMITS = {
    "highs": ("mip_rel_gap", "mip_abs_gap", "time_limit"),
    "gurobi": ("MIPGap", "MIPGapAbs", "TimeLimit"),
    "cplex": ("mip.tolerances.mipgap", "mip.tolerances.absmipgap", "timelimit"),
    "scip": ("limits/gap", "limits/absgap", "limits/time"),
}
_ALWAYS: dict[str, dict[str, object]] = {
    "highs": {"threads": 1, "output_flag": False},
    "gurobi": {"Threads": 1, "OutputFlag": 0},
    "cplex": {"threads": 1},
    "scip": {"display/verblevel": 0},
}
# SCIP's duals are those of the presolved problem, so they need presolve switched off.
_FOR_DUALS: dict[str, dict[str, object]] = {
    "scip": {
        "presolving/maxrounds": 0,
        "propagating/maxrounds": 0,
        "propagating/maxroundsroot": 0,
        "misc/allowstrongdualreds": False,
        "misc/allowweakdualreds": False,
    }
}
_CPLEX_NO_SOLUTION = 1217
_AT_LIMIT = "it reached a limit before it found one"


def _try_option(name: str, option: str, value: object) -> None:
    package = import_module(PACKAGES[name])
    if name == "gurobi":
        with package.Env(empty=True) as environment:
            environment.setParam("OutputFlag", 0)
            environment.setParam(option, value)
    elif name == "cplex":
        with package.Cplex() as model:
            reduce(getattr, option.split("."), model.parameters).set(value)
    elif option in _SCIP_PRESETS:
        getattr(getattr(package, _SCIP_PRESETS[option]), str(value).upper())
    else:
        package.Model().setParam(option, value)


def _refusal(name: str, option: str, value: object) -> InputError:
    return InputError(
        f"Config key `solver.options`: {name} does not accept {option}: {value}. "
        f"See the list of options in the {name} manual."
    )


def set_highs_option(highs: highspy.Highs, option: str, value: object) -> object:
    """Returns the value as HiGHS takes it."""
    given = value
    if isinstance(value, bool) and isinstance(highs.getOptionValue(option)[1], str):
        given = "on" if value else "off"  # YAML reads these words as true and false
    if highs.setOptionValue(option, given) != highspy.HighsStatus.kOk:
        raise _refusal("HiGHS", option, value)
    return given


def _checked_options(name: str, options: Mapping[str, object]) -> Mapping[str, object]:
    """Refuse an option that the solver does not know, or a value that it does not take."""
    if name == "highs":
        highs = highspy.Highs()
        return {o: set_highs_option(highs, o, v) for o, v in {**_ALWAYS[name], **options}.items()}
    if find_spec(PACKAGES[name]) is None:
        raise InputError(
            f"Config key `solver.name`: {name} is not installed. "
            f"Run `pip install {PACKAGES[name]}`, or use highs."
        )
    for option, value in options.items():
        try:
            _try_option(name, option, value)
        except Exception as error:  # each package raises several kinds, some of them its own
            raise _refusal(name, option, value) from error
    return {**_ALWAYS[name], **options}


def linopy_options(settings: Solver, *, integer: bool, unused_gap: float) -> dict[str, object]:
    """The solver's options for a MIP, or for an LP whose duals are read."""
    name, limits = settings.name, (settings.gap, float(unused_gap), settings.time_limit)
    own = dict(zip(_LIMITS[name], limits, strict=True)) if integer else _FOR_DUALS.get(name, {})
    return {**own, **_checked_options(name, settings.options)}


def best_bound(name: str, model: Any) -> float:
    if name == "highs":
        return model.getInfo().mip_dual_bound
    if name == "scip":
        return model.getDualbound()
    return model.ObjBound if name == "gurobi" else model.solution.MIP.get_best_objective()


def _cannot_run(name: str, error: Exception) -> SolveError:
    return SolveError(
        f"{name} cannot run: {str(error).strip().rstrip('.')}. "
        "Check its licence and memory, or set `solver.name` to highs."
    )


def explain_error(name: str, error: Exception) -> str:
    """After a stop at a limit, linopy asks for a solution even if there is none."""
    package = import_module(PACKAGES.get(name, "highspy"))
    if name == "scip" and type(error) in (IndexError, Warning):
        return _AT_LIMIT
    if name == "gurobi" and isinstance(error, AttributeError) and "retrieve" in str(error):
        return _AT_LIMIT
    if name == "gurobi" and isinstance(error, package.GurobiError):
        raise _cannot_run(name, error) from error
    if name == "cplex" and isinstance(error, package.exceptions.CplexSolverError):
        if error.args[2] == _CPLEX_NO_SOLUTION:
            return _AT_LIMIT
        raise _cannot_run(name, error) from error
    raise error


def explain_stop(name: str, model: Any, condition: str) -> str:
    """Why there is no solution. For CPLEX, linopy calls a time limit infeasible."""
    if name != "cplex" or model is None:
        return condition.replace("_", " ")
    if not model.solution.get_status():
        try:
            model.solve()  # it did not start, and linopy dropped the error
        except import_module("cplex").exceptions.CplexSolverError as error:
            raise _cannot_run(name, error) from error
    return model.solution.get_status_string()
