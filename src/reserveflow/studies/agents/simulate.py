"""Playing all rounds of one arrangement."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reserveflow.studies.agents.audit import violations
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.clearing import Cleared, clear_round
from reserveflow.studies.agents.market import SIGNS, TINY, Arrangement
from reserveflow.studies.agents.parties import Parties
from reserveflow.studies.agents.supply import Supply


class Round(NamedTuple):
    """All that happened in a round."""

    imbalance: np.ndarray
    intended: np.ndarray
    room: np.ndarray
    cleared: Cleared
    imbalance_cost: np.ndarray
    error_cost: np.ndarray


class Outcome(NamedTuple):
    """Sums over the rounds, as [row, area] or [row, area, area], and the audit's worst MW."""

    sums: dict[str, np.ndarray]
    worst: dict[str, float]


def play(batch: Batch, arrangement: Arrangement) -> Iterator[Round]:
    """The rounds in order. Agents learn from each before the next."""
    parties = Parties(batch)
    supplies = [Supply(batch, arrangement, direction) for direction in SIGNS]
    for step in range(batch.settings.rounds):
        imbalance, room = parties.deviate(step), batch.room(step)
        intended, (up, down) = parties.intended, (supply.offer() for supply in supplies)
        cleared = clear_round(
            arrangement,
            batch.rules,
            imbalance=imbalance,
            intended=intended,
            room=room,
            up=up,
            down=down,
        )
        for supply, bids, price in zip(supplies, cleared.activated, cleared.prices, strict=True):
            supply.learn(bids, price)
        penalties = {"penalty_short": cleared.penalty_short, "penalty_long": cleared.penalty_long}
        costs = parties.settle(**penalties), parties.cost_of_errors(**penalties)
        yield Round(imbalance, intended, room, cleared, *costs)


def _measures(played: Round, batch: Batch) -> dict[str, np.ndarray]:
    cleared, hours = played.cleared, batch.hours
    up, down = cleared.regulation
    at_day_ahead = (up.need - down.need) * batch.rules.day_ahead
    congested = (cleared.room_left <= TINY) & batch.neighbours
    return {
        "imbalance_cost": played.imbalance_cost,
        "error_cost": played.error_cost,
        "activation_cost": (up.value - down.value - at_day_ahead) * hours,
        "uncovered": (up.uncovered + down.uncovered) * hours,
        "up": up.delivered * hours,
        "down": down.delivered * hours,
        "netted": cleared.netted * hours,
        "penalty_long": cleared.penalty_long,
        "penalty_short": cleared.penalty_short,
        "short": played.imbalance < 0,
        "two_sided": (up.need > 0) & (down.need > 0),
        "congested": congested,
        "import_congested": congested.any(axis=1),
        "intended": played.intended,
        "day_ahead_price": cleared.day_ahead,
    }


def simulate(batch: Batch, arrangement: Arrangement) -> Outcome:
    """Play all rounds, audit each, and add them up."""
    sums: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(()))
    worst: dict[str, float] = defaultdict(float)
    for played in play(batch, arrangement):
        for name, value in _measures(played, batch).items():
            sums[name] = sums[name] + value
        found = violations(
            played.cleared, imbalance=played.imbalance, swing=batch.rules.swing, room=played.room
        )
        for check, violation in found.items():
            worst[check] = np.maximum(worst[check], violation)
    return Outcome(dict(sums), dict(worst))
