"""10,000 runs of the event sequence, drawing included, beside vectorised NumPy and SciPy."""

import numpy as np
from harness import Ours, Row, median_seconds
from numpy.typing import NDArray
from scipy import stats  # type: ignore[import-untyped]
from scipy.stats import sampling  # type: ignore[import-untyped]

RUNS = 10_000
AVAILABLE_S = 100.0
SETTLE_S = 40.0
EQUIPMENT_WORKS = 0.9403
SHARES = np.array([0, 1 / 3, 2 / 3, 1])
SUCCESS = 1 - np.array([1, 0.5 / 1.49, 0.1 / 1.09, 0.01])
EVENTS = [1, 1, 2, 1]
# GIG(a = 2, b = 1, p = 0) in SciPy's terms.
GIG = stats.geninvgauss(0, np.sqrt(2))
GIG_MEAN = float(GIG.mean())
# SciPy's fastest way to draw from it, many times faster than `GIG.rvs`. It is set up once, as our tables are.
GIG_SAMPLER = sampling.NumericalInversePolynomial(GIG, center=1, domain=(0, np.inf), u_resolution=1e-6)
# Four standard errors of the difference between two means of 10,000 runs.
TOLERANCE = 0.025


def run(rng: np.random.Generator) -> tuple[NDArray[np.float64], list[float]]:
    """The means and modes of ok, disconnect and damage."""
    short = GIG_SAMPLER.rvs(size=(3, RUNS), random_state=rng) * (np.array([[5.0], [3.0], [3.0]]) / GIG_MEAN)
    # GIG(1, 1, -0.5) is the inverse Gaussian, for which NumPy has a much faster generator.
    needs = [rng.gamma(2, 11.5, RUNS), rng.wald(20, 20, RUNS), *short]
    left = np.full(RUNS, AVAILABLE_S - SETTLE_S)
    chances = []
    for need in needs:
        got = np.minimum(need, left)
        left -= got
        chances.append(np.interp(got / need, SHARES, SUCCESS))
    ok = np.ones(RUNS)
    for chance, events in zip(chances[:-1], EVENTS, strict=True):
        ok *= chance**events
    disconnect = (1 - ok) * EQUIPMENT_WORKS * chances[-1]
    ends = np.stack([ok, disconnect, 1 - ok - disconnect])
    modes = [float(np.bincount((end * 1000 + 0.5).astype(np.intp)).argmax()) / 1000 for end in ends]
    return ends.mean(axis=1), modes


def compare(ours: Ours) -> list[Row]:
    rng = np.random.default_rng(1)
    figures = ours.measure("sequence", str(RUNS), str(AVAILABLE_S))
    means = [figures["mean"][end] for end in ("ok", "disconnect", "damage")]
    np.testing.assert_allclose(means, run(rng)[0], atol=TOLERANCE)
    peer_s = median_seconds(lambda: run(rng))
    return [Row("10,000 runs of the event sequence", "NumPy and SciPy", figures["runs_s"], peer_s, 8)]
