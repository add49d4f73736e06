"""Builds our side, runs each comparison that is named (by default all), and prints the ratios."""

import argparse
import importlib
import json
import subprocess
import sys
from pathlib import Path

from harness import PROJECT, Ours, Row

WORKS = [
    "latency",
    "capacity",
    "replay",
    "icebergs",
    "table",
    "networks",
    "trees",
    "sequence",
    "ensemble",
    "controls",
    "engine",
    "memory",
]


def build() -> Ours:
    command = ["cargo", "bench", "--locked", "--no-run", "--bench", "speed", "--message-format", "json"]
    lines = subprocess.run(command, check=True, stdout=subprocess.PIPE, cwd=PROJECT).stdout.splitlines()
    built = {item["target"]["name"]: item["executable"] for item in map(json.loads, lines) if item.get("executable")}
    return Ours(Path(built["leadtime"]), Path(built["speed"]))


def seconds(value: float) -> str:
    unit, size = next((unit, size) for unit, size in [("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0)] if value >= size)
    return f"{value / (size or 1e-9):.3g} {unit}"


def holds(row: Row) -> bool:
    return row.at_least is None or row.peer_s / row.ours_s >= row.at_least


def compare(work: str, ours: Ours, runs: int) -> list[Row]:
    """For each of its rows, the run with the median ratio."""
    each = [importlib.import_module(work).compare(ours) for _ in range(runs)]
    return [sorted(rows, key=lambda row: row.peer_s / row.ours_s)[(runs - 1) // 2] for rows in zip(*each, strict=True)]


def main() -> int:
    parser = argparse.ArgumentParser(prog="benches/compare")
    parser.add_argument("works", nargs="*", metavar="WORK", help=f"any of {', '.join(WORKS)}; by default all")
    parser.add_argument("--runs", type=int, default=1, help="give the median of this many runs")
    arguments = parser.parse_args()
    if unknown := [work for work in arguments.works if work not in WORKS]:
        parser.error(f"unknown: {', '.join(unknown)}")
    ours = build()
    rows = [row for work in arguments.works or WORKS for row in compare(work, ours, max(arguments.runs, 1))]
    print("\n| work | beside | ours | theirs | theirs / ours | target |\n" + "| --- " * 6 + "|")
    for row in rows:
        target = "" if row.at_least is None else f"{row.at_least:.2g}" + ("" if holds(row) else ", MISSED")
        times = f"{seconds(row.ours_s)} | {seconds(row.peer_s)} | {row.peer_s / row.ours_s:,.2f}"
        print(f"| {row.work} | {row.peer} | {times} | {target} |")
    return 0 if all(map(holds, rows)) else 1


if __name__ == "__main__":
    sys.exit(main())
