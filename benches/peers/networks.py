"""New evidence to all marginals, beside the faster of pyAgrum's two exact engines, each built once and reused."""

import json
import statistics
from typing import Any

import numpy as np
import pyagrum
from harness import Ours, Row, data, median_seconds

NETWORKS = ("alarm", "hepar2", "win95pts", "hailfinder", "andes", "water", "pigs")
# pyAgrum reads BIF in single precision and leaves rounded rows as they are.
TOLERANCE = 1e-5

Findings = dict[str, str]


def time_engine(engine: Any, names: list[str], cases: list[Findings]) -> tuple[float, dict[str, Any]]:
    """The seconds for one update, and the marginals of the last case."""
    marginals: dict[str, Any] = {}

    def each_case() -> None:
        for findings in cases:
            engine.setEvidence(findings)
            engine.makeInference()
            marginals.update((name, engine.posterior(name)) for name in names)

    seconds = median_seconds(each_case) / len(cases)
    return seconds, {name: table.toarray() for name, table in marginals.items()}


def compare_network(ours: Ours, name: str) -> Row:
    path = data(f"models/bif/{name}.bif")
    expected = json.loads(data(f"models/expected/bif_{name}.bif.json").read_text())
    cases = [case["evidence"] for case in expected["cases"] if case["evidence"]]
    measured = ours.measure("networks", path, json.dumps(cases))
    network = pyagrum.loadBN(str(path))
    times = {}
    for kind in (pyagrum.LazyPropagation, pyagrum.ShaferShenoyInference):
        for threads in (1, pyagrum.getNumberOfLogicalProcessors()):
            engine = kind(network)
            engine.setNumberOfThreads(threads)
            times[kind.__name__, threads], marginals = time_engine(engine, list(network.names()), cases)
            for node, marginal in marginals.items():
                np.testing.assert_allclose(measured["last_marginals"][node], marginal, atol=TOLERANCE)
    (fastest, _), peer_s = min(times.items(), key=lambda item: item[1])
    return Row(f"all marginals, {name}", f"pyAgrum {fastest}", measured["update_s"], peer_s, at_least=10)


def compare(ours: Ours) -> list[Row]:
    rows = [compare_network(ours, name) for name in NETWORKS]
    ours_s = statistics.geometric_mean(row.ours_s for row in rows)
    peer_s = statistics.geometric_mean(row.peer_s for row in rows)
    return [*rows, Row("all marginals, geometric mean", "pyAgrum's faster engine", ours_s, peer_s, at_least=50)]
