"""Every pilotage option's benefit, and the best in order, beside vectorised NumPy.

NumPy is given the model's closed form, which we must find from the network: the loss is a fixed amount times the
chance that any causal factor occurs. It is written twice: plainly, over a matrix of all options, and by broadcasting.
"""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from harness import PROJECT, Ours, Row, median_seconds
from numpy.typing import NDArray

MODEL = PROJECT / "config/models/pilotage.toml"
BEST = 10
Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class Pilotage:
    priors: Numbers
    kept: Numbers  # for each measure and factor, the share of the factor's probability that remains
    costs: Numbers
    accident_loss: float


def read() -> Pilotage:
    model = tomllib.loads(MODEL.read_text())
    nodes, measures = model["node"], model["controls"]["measure"].values()
    factors = nodes["UCA"]["any"]
    return Pilotage(
        priors=np.array([nodes[factor]["probability"] for factor in factors]),
        kept=np.array([[1 - measure["reduces"].get(factor, 0) for factor in factors] for measure in measures]),
        costs=np.array([measure["cost"] for measure in measures], dtype=float),
        accident_loss=sum(nodes[name]["given"]["yes"] * it["cost"] for name, it in model["controls"]["loss"].items()),
    )


def by_matrix(model: Pilotage, taken: Numbers) -> Numbers:
    """`taken` has a row of zeros and ones for each option. It is made beforehand, and not timed."""
    safe = np.prod(1 - model.priors[:, None] * np.exp(np.log(model.kept).T @ taken.T), axis=0)
    benefits: Numbers = model.accident_loss * (safe - safe[0]) - taken @ model.costs
    return benefits


def by_broadcasting(model: Pilotage) -> Numbers:
    """Each measure has an axis, and each factor's array only the axes of its own measures."""
    count = len(model.costs)
    safe, cost = np.array(model.accident_loss), np.zeros(1)
    for factor, prior in enumerate(model.priors):
        chance = np.array(prior)
        for measure in np.flatnonzero(model.kept[:, factor] < 1).tolist():
            chance = chance * np.array([1, model.kept[measure, factor]]).reshape([2] + [1] * measure)
        safe = safe * (1 - chance)
    for measure in range(count):
        cost = np.concatenate([cost, cost + model.costs[measure]])
    benefits = safe.reshape(-1)
    benefits -= benefits[0]
    benefits -= cost
    return benefits


def rank(work_out: Callable[[], Numbers]) -> Numbers:
    benefits = work_out()
    best = np.argpartition(benefits, -BEST)[-BEST:]
    return benefits[best[np.argsort(-benefits[best])]]


def compare(ours: Ours) -> list[Row]:
    model = read()
    count = 2 ** len(model.costs)
    taken = (np.arange(count)[:, None] >> np.arange(len(model.costs)) & 1).astype(float)
    peers: dict[str, Callable[[], Numbers]] = {
        "NumPy, matrix of options": partial(by_matrix, model, taken),
        "NumPy, broadcasting": partial(by_broadcasting, model),
    }
    rows = []
    measured = ours.measure("controls", MODEL, str(BEST))
    for peer, work_out in peers.items():
        np.testing.assert_allclose(measured["benefits"], rank(work_out), rtol=1e-10)
        peer_s = median_seconds(partial(rank, work_out))
        rows.append(Row(f"the best {BEST} of {count:,} pilotage options", peer, measured["rank_s"], peer_s, 20))
    return rows
