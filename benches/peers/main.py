"""Builds our side, runs each comparison that is named (by default all), and prints the ratios."""

import importlib
import json
import subprocess
import sys
from pathlib import Path

from harness import PROJECT, Ours, Row

WORKS = ["latency", "replay", "networks", "trees", "sequence", "ensemble", "controls", "engine", "memory"]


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


def main(works: list[str]) -> int:
    if unknown := [work for work in works if work not in WORKS]:
        raise SystemExit(f"unknown: {', '.join(unknown)}; the works are {', '.join(WORKS)}")
    ours = build()
    rows: list[Row] = [row for work in works or WORKS for row in importlib.import_module(work).compare(ours)]
    print("\n| work | beside | ours | theirs | theirs / ours | target |\n" + "| --- " * 6 + "|")
    for row in rows:
        target = "" if row.at_least is None else f"{row.at_least:.2g}" + ("" if holds(row) else ", MISSED")
        times = f"{seconds(row.ours_s)} | {seconds(row.peer_s)} | {row.peer_s / row.ours_s:,.2f}"
        print(f"| {row.work} | {row.peer} | {times} | {target} |")
    return 0 if all(map(holds, rows)) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
