"""The whole config, closed to unknown keys."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from reserveflow.config.agents import Agents
from reserveflow.config.appraisal import Appraisal
from reserveflow.config.backtest import Backtest, Calibration
from reserveflow.config.balancing import Balancing
from reserveflow.config.base import Slug
from reserveflow.config.changes import Overrides, Providers, Sizing, Sweep
from reserveflow.config.common import Carriers, Period, Solver
from reserveflow.config.countries import COUNTRIES
from reserveflow.config.europe import Europe
from reserveflow.config.market_design import MarketDesign
from reserveflow.config.plan import FIRST_YEAR, Plan
from reserveflow.config.procurement import (
    CableValues,
    CaseSettings,
    DemandResponse,
    Market,
    Operation,
    Penalties,
    Product,
    ProductName,
    Water,
)
from reserveflow.config.reading import Reading
from reserveflow.config.series import Series

Study = Literal["appraisal", "backtest", "procurement", "balancing", "market_design", "agents"]


def _buys_afrr_and_mfrr(products: Mapping[str, Any]) -> bool:
    """Each to its own requirement, and not as shares of that for `frr`."""
    bought = {name: p for name, p in products.items() if isinstance(p, Mapping)}
    shares = any(p.get("requirement_share") is not None for p in bought.values())
    return {"afrr", "mfrr"} <= bought.keys() and "frr" not in bought and not shares


class Config(Series):
    """One run's settings. config/config.yaml explains each key."""

    name: Slug
    system: str | None
    studies: Annotated[list[Study], Field(min_length=1)]
    period: Period
    commitment: Literal["linear", "integer"]
    solver: Solver
    carriers: Carriers
    market: Market
    cases: dict[Slug, Market | None]
    reference_case: Slug | None
    products: dict[ProductName, Product | None]
    penalties: Penalties
    operation: Operation
    water: Water
    demand_response: DemandResponse
    cable_values: CableValues
    overrides: Overrides
    providers: Providers
    sizing: Sizing
    sweep: Sweep
    reading: Reading
    europe: Europe
    plan: Plan
    backtest: Backtest
    calibration: Calibration
    market_design: MarketDesign
    agents: Agents
    balancing: Balancing
    appraisal: Appraisal

    @field_validator("name")
    @classmethod
    def _not_shared(cls, name: str) -> str:
        if name in ("downloads", "data", "cutouts", "README.md"):
            raise ValueError(f"resources/{name} is for all runs; choose another name")
        return name

    @model_validator(mode="before")
    @classmethod
    def _complete_cases(cls, values: dict[str, Any]) -> dict[str, Any]:
        market, cases = values.get("market"), values.get("cases")
        if not (isinstance(market, Mapping) and isinstance(cases, Mapping)):
            return values
        whole = {n: {**market, **c} if isinstance(c, Mapping) else c for n, c in cases.items()}
        return {**values, "cases": whole}

    @model_validator(mode="before")
    @classmethod
    def _choose_volumes(cls, values: dict[str, Any]) -> dict[str, Any]:
        """A past year has the thesis's `frr` requirement only if some product buys it."""
        backtest, products = values.get("backtest"), values.get("products")
        if not (isinstance(backtest, Mapping) and isinstance(products, Mapping)):
            return values
        if _buys_afrr_and_mfrr(products) and (backtest.get("year") or backtest.get("folder")):
            return {**values, "backtest": {**backtest, "reserve_markets": True}}
        return values

    @model_validator(mode="after")
    def _cases_exist(self) -> Self:
        named = {"reference_case": [self.reference_case] if self.reference_case else []}
        named["agents.case"] = [self.agents.case] if self.agents.case else []
        named["market_design.hours.case"] = [*filter(None, [self.market_design.hours.case])]
        named["backtest.case"] = [self.backtest.case] if "backtest" in self.studies else []
        named["appraisal.case"] = [*filter(None, [self.appraisal.case])] * self.appraises
        if self.responding_countries:
            named["demand_response.case"] = [self.demand_response.case]
            named["demand_response.also_before"] = self.demand_response.also_before
        for key, cases in named.items():
            if missing := [case for case in cases if case not in self.case_names]:
                raise ValueError(
                    f"`{key}` names the case {missing[0]}, which is not among `cases` "
                    f"({', '.join(self.case_names)}). Name one of those."
                )
        if self.cable_values.days and not self.reference_case:
            raise ValueError("`cable_values.days` needs a `reference_case` to open the links in.")
        if not self.case_names:
            raise ValueError("`cases` is empty. Keep at least one case.")
        return self

    @model_validator(mode="after")
    def _one_system(self) -> Self:
        past = "backtest.year" if self.backtest.year else "backtest.folder"
        chosen = {"system": self.system, past: self.backtest.active}
        keys = [f"`{key}`" for key, on in (chosen | {"plan.name": self.plan.name}).items() if on]
        if len(keys) > 1:
            raise ValueError(f"{' and '.join(keys)} each choose the system. Keep one.")
        if self.sweep.pecd_folder and self.system_kind in ("own", "past_year"):
            raise ValueError(f"`sweep.pecd_folder` is for a built-in 2030 system, not {keys[0]}.")
        if "backtest" in self.studies and not (
            self.backtest.active and "procurement" in self.studies
        ):
            raise ValueError(
                "the study backtest needs `backtest.year`, and procurement in `studies`. "
                "Start from config/backtest-2018.yaml."
            )
        return self

    @model_validator(mode="after")
    def _has_projects(self) -> Self:
        if self.appraises and not self.appraisal.active:
            raise ValueError(
                "the study appraisal needs a project under `appraisal.projects`. Start from "
                "config/appraisal-se4-de.yaml."
            )
        if self.appraises and self.appraisal.years and not self.plan.name:
            raise ValueError("`appraisal.years` are years of the plan. Set `extends: tyndp2024`.")
        return self

    @model_validator(mode="after")
    def _countries_are_built(self) -> Self:
        lists = {"europe.countries": self.europe.countries, "plan.curtailed": self.plan.curtailed}
        for key, named in (lists | {"europe.net_export": self.europe.net_export}).items():
            if absent := [country for country in named or () if country not in self.countries]:
                raise ValueError(
                    f"`{key}` names {absent[0]}, which the system lacks. The plan takes it under "
                    "`plan.add_countries`."
                )
        return self

    @model_validator(mode="after")
    def _studies_can_follow(self) -> Self:
        """Other studies that use the system or its schedules would pass over these settings."""
        scheduled = ["balancing", *["agents"] * bool(self.agents.case)]
        blind = {
            "operation.losses": scheduled * self.operation.losses,
            "period.minutes": [*scheduled, "market_design", "backtest"]
            * (self.period.minutes < 60),
        }
        for key, studies in blind.items():
            if (found := [s for s in self.studies if s in studies]) and not self.sweep.active:
                raise ValueError(
                    f"the {found[0]} study cannot use `{key}`. Take it out of `studies`, as in "
                    "`studies: [procurement]`."
                )
        return self

    @model_validator(mode="after")
    def _cases_have_own_files(self) -> Self:
        for key, cases in (("cases", self.cases), ("balancing.cases", self.balancing.cases)):
            first: dict[str, str] = {}
            for name in (name for name, case in cases.items() if case is not None):
                if (other := first.setdefault(name.lower(), name)) != name:
                    raise ValueError(
                        f"`{key}` has {other} and {name}, which differ only in letter case and "
                        f"would share a file on some disks. Write {other} to change that case, "
                        "or choose another name."
                    )
        return self

    @property
    def system_kind(self) -> Literal["own", "past_year", "plan", "thesis"]:
        if self.system:
            return "own"
        return "past_year" if self.backtest.active else "plan" if self.plan.name else "thesis"

    @property
    def countries(self) -> list[str]:
        """All that a built-in system is built with."""
        return [*COUNTRIES, *(self.plan.add_countries if self.plan.name else ())]

    @property
    def year(self) -> int:
        """The year that the system stands for. A user's own counts as of 2030."""
        return self.plan.year if self.plan.name else self.backtest.year or FIRST_YEAR

    @property
    def appraises(self) -> bool:
        return "appraisal" in self.studies and not self.sweep.active

    @property
    def appraised_case(self) -> str:
        return self.appraisal.case or self.reference_case or self.case_names[-1]

    @property
    def years(self) -> list[int]:
        """All that the run solves."""
        return [*self.appraisal.years] if self.appraises and self.appraisal.years else [self.year]

    @property
    def kept_countries(self) -> list[str]:
        """Those of a built-in 2030 system that are modelled, if that is not all of them."""
        kept = self.europe.countries or self.countries
        partial = self.system_kind in ("thesis", "plan") and set(kept) != set(self.countries)
        return list(kept) if partial else []

    @property
    def case_names(self) -> list[str]:
        return [name for name, market in self.cases.items() if market is not None]

    @property
    def responding_countries(self) -> list[str]:
        """The countries whose shedding the load relief step removes."""
        countries = self.demand_response.countries
        if isinstance(countries, list):
            return countries
        return ["DE"] * (self.system_kind == "thesis" and "DE" in (self.kept_countries or ["DE"]))

    @property
    def cases_before_response(self) -> list[str]:
        """Those that are also solved on the original load, the responding case first."""
        step = self.demand_response
        cases = [step.case, *step.also_before] if self.responding_countries else []
        return list(dict.fromkeys(cases))

    @property
    def scales_imbalances(self) -> bool:
        chosen = self.balancing.imbalance.scaled
        return self.system_kind in ("plan", "past_year") if chosen is None else chosen

    @property
    def sized_for(self) -> dict[str, Any] | None:
        """The fields of `SizedFor`. Other methods have none, so that more runs share a system."""
        if self.sizing.method != "recorded":
            return None
        markets = filter(None, [self.market, *self.cases.values()])
        blocks = {n: b.areas for market in markets for n, b in market.control_blocks.items() if b}
        return {"blocks": blocks, "split": _buys_afrr_and_mfrr(self.part("products")["products"])}

    def case(self, name: str) -> CaseSettings:
        """All that one case's solution depends on. Without reserves, that is less."""
        market = self.cases[name]
        if market is None:
            raise KeyError(name)
        common = {key: getattr(self, key) for key in CaseSettings.model_fields if key != "market"}
        if not market.reserves:
            common["products"] = {}
        return CaseSettings(market=market, **common)

    def part(self, *keys: str) -> dict[str, Any]:
        """The values under the given dotted keys as plain data, each under its last name.

        A key may also name a property.
        """
        whole = self.model_dump(mode="json", include={key.partition(".")[0] for key in keys})
        part = {}
        for key in keys:
            value = whole if key.partition(".")[0] in whole else {key: getattr(self, key)}
            for name in key.split("."):
                value = value[name]
            part[name] = value
        return part
