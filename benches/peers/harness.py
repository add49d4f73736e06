"""What every comparison shares: timing, our own side, and a row of the result."""

import json
import os
import statistics
import subprocess
import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Row:
    """One work, timed on both sides. The comparison fails if `peer_s / ours_s` is below `at_least`."""

    work: str
    peer: str
    ours_s: float
    peer_s: float
    at_least: float | None = None


@dataclass(frozen=True)
class Ours:
    """The built program and the built `speed` benchmark."""

    program: Path
    benchmark: Path

    def measure(self, work: str, *arguments: str | Path) -> Any:
        command: list[str | Path] = [self.benchmark, work, *arguments]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, cwd=PROJECT).stdout)


def data(relative: str) -> Path:
    folder = os.environ.get("LEADTIME_TEST_DATA")
    if folder is None:
        raise SystemExit("set LEADTIME_TEST_DATA to the folder of public data that docs/development.md describes")
    return Path(folder).resolve() / relative


def medians_by_turns(*works: Callable[[], object], turns: int = 15) -> list[float]:
    """For slow works. They take turns, so that a slow spell of the machine meets all of them."""
    times = [[timeit.timeit(work, number=1) for work in works] for _ in range(turns)]
    return [statistics.median(runs) for runs in zip(*times, strict=True)]


def median_seconds(work: Callable[[], object]) -> float:
    """The median of at least 3 runs, and of as many as fit in half a second, up to 1,000."""
    started = time.perf_counter()
    runs: list[float] = []
    while len(runs) < 3 or (len(runs) < 1000 and time.perf_counter() - started < 0.5):
        start = time.perf_counter()
        work()
        runs.append(time.perf_counter() - start)
    return statistics.median(runs)
