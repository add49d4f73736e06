"""A full replay of a real log, beside gpsdecode only decoding it."""

import subprocess
from pathlib import Path

from harness import Ours, Row, data, median_seconds


def compare(ours: Ours) -> list[Row]:
    log = data("nmea/avnav-20130801.nmea")

    def run(*command: str | Path) -> None:
        with log.open("rb") as lines:
            subprocess.run(command, check=True, stdin=lines, stdout=subprocess.DEVNULL)

    peer_s = median_seconds(lambda: run("gpsdecode"))
    return [
        Row(f"replay of {log.name}", "gpsdecode", median_seconds(lambda: run(ours.program, "replay", log)), peer_s, 1),
        Row(
            "the same with --json",
            "gpsdecode",
            median_seconds(lambda: run(ours.program, "replay", log, "--json")),
            peer_s,
        ),
    ]
