"""The highest rate that the daemon holds, and what still gets through at ten times that."""

import json

from harness import Ours, Row
from latency import VITAL, mosquitto


def measure(ours: Ours, broker: str, *address: str) -> None:
    figures = ours.measure("capacity", ours.program, *address)
    print(f"\nCapacity on {broker}: {json.dumps(figures)}")
    for kind in VITAL:
        if figures["overload"][kind]["through"] != figures["overload"][kind]["sent"]:
            raise SystemExit(f"{broker}, overloaded: {kind} were lost: {figures['overload'][kind]}")


def compare(ours: Ours) -> list[Row]:
    with mosquitto() as address:
        measure(ours, "Mosquitto", address)
    measure(ours, "the embedded broker")
    return []
