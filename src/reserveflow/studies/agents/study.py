"""The whole study: six arrangements, each over all runs and variants."""

import logging

import pandas as pd

from reserveflow.config.agents import Agents
from reserveflow.studies.agents import tables
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.findings import compare, findings_table
from reserveflow.studies.agents.market import ARRANGEMENTS, Market
from reserveflow.studies.agents.measures import Measures
from reserveflow.studies.agents.simulate import simulate
from reserveflow.studies.agents.variants import list_variants

logger = logging.getLogger(__name__)


def run_study(market: Market, settings: Agents) -> dict[str, pd.DataFrame]:
    """The result tables by name, with the study's rows of `comparison` and `audit`."""
    batch = Batch(market, settings, list_variants(settings.sensitivities, list(market.areas.index)))
    outcomes = {}
    for name, arrangement in ARRANGEMENTS.items():
        logger.info(
            "%s: %d runs of %d rounds, with %d sensitivities",
            *(name, settings.runs, settings.rounds, len(batch.variants) - 1),
        )
        outcomes[name] = simulate(batch, arrangement)

    measures = Measures(batch, outcomes)
    agents, sensitivity = tables.area_tables(measures)
    for row in agents[agents["uncovered"] > 0.01 * agents["activated"]].itertuples():
        logger.warning(
            "%s, %s: no bid covers %.0f MWh a run, which are priced at the area's worst bid.",
            *(row.arrangement, row.area, row.uncovered),
        )
    findings = findings_table(measures)
    return {
        "agents": agents,
        "agents_exchange": tables.exchange_table(measures),
        "agents_borders": tables.border_table(measures),
        "agents_sensitivity": sensitivity,
        "agents_ladders": tables.ladder_table(batch),
        "agents_findings": findings,
        "comparison": compare(findings),
        "audit": tables.audit_table(outcomes),
    }
