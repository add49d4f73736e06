"""The Aralia fault trees beside SCRAM: the whole process, and the probability pass alone."""

import json
import math
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from harness import Ours, Row, data, median_seconds

# SCRAM does not finish these.
UNSOLVED = {"das9701", "nus9601"}
# Cut sets of order 1 only: SCRAM cannot leave them out, and this is the least work that it can do.
SCRAM = ["scram", "--bdd", "--probability", "true", "--limit-order", "1"]


@dataclass(frozen=True)
class Times:
    process_s: float
    evaluate_s: float


def output(command: list[str | Path]) -> bytes:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def time_both(ours: Ours, tree: Path) -> tuple[Times, Times]:
    texts: list[bytes] = []
    scram_s = median_seconds(lambda: texts.append(output([*SCRAM, tree])))
    reports = [ElementTree.fromstring(text) for text in texts]
    pass_s = statistics.median(
        float(report.findall(".//calculation-time/probability")[0].text or "") for report in reports
    )
    expected = float(reports[0].findall(".//sum-of-products")[0].attrib["probability"])

    command: list[str | Path] = [ours.program, "analyze", "tree", tree, "--json"]
    figures = ours.measure("trees", tree)
    for answer in [figures["probability"], *json.loads(output(command))["top_events"].values()]:
        if not math.isclose(answer, expected, rel_tol=1e-5):
            raise SystemExit(f"{tree.name}: we give {answer} and SCRAM {expected}")
    return Times(median_seconds(lambda: output(command)), figures["evaluate_s"]), Times(scram_s, pass_s)


def compare(ours: Ours) -> list[Row]:
    trees = [tree for tree in sorted(data("models/mef/aralia").glob("*.xml")) if tree.stem not in UNSOLVED]
    sides = list(zip(*(time_both(ours, tree) for tree in trees), strict=True))
    ours_process, peer_process = (statistics.geometric_mean(times.process_s for times in side) for side in sides)
    ours_pass, peer_pass = (statistics.geometric_mean(times.evaluate_s for times in side) for side in sides)
    work = f"{len(trees)} Aralia trees, geometric mean"
    return [
        Row(f"{work}: load and solve", "SCRAM's process", ours_process, peer_process, 1),
        Row(f"{work}: re-evaluate", "SCRAM's probability pass", ours_pass, peer_pass, 1),
    ]
