"""A full replay of a real log, beside gpsdecode only decoding it."""

import subprocess
from pathlib import Path

from harness import Ours, Row, data, medians_by_turns


def compare(ours: Ours) -> list[Row]:
    log = data("nmea/avnav-20130801.nmea")

    def run(*command: str | Path) -> None:
        with log.open("rb") as lines:
            subprocess.run(command, check=True, stdin=lines, stdout=subprocess.DEVNULL)

    peer_s, plain_s, json_s = medians_by_turns(
        lambda: run("gpsdecode"),
        lambda: run(ours.program, "replay", log),
        lambda: run(ours.program, "replay", log, "--json"),
    )
    return [
        Row(f"replay of {log.name}", "gpsdecode", plain_s, peer_s, 3),
        Row("the same with --json", "gpsdecode", json_s, peer_s),
    ]
