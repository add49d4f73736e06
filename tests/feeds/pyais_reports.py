"""Prints what pyais reads in an NMEA log, in the shape of `leadtime decode`: pyais_reports.py LOG."""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyais.exceptions import AISBaseException
from pyais.messages import AISSentence

SENTENCE = re.compile(rb"!..VD[MO],[^*!]*\*[0-9A-Fa-f]{2}")
STATIONS = {4: "base-station", 9: "aircraft", 21: "aid-to-navigation"}
SIDES = ("bow", "stern", "port", "starboard")
KNOT_MPS = 1852 / 3600


def messages(log: bytes) -> Iterator[dict[str, Any]]:
    """The fields of each message with a right checksum. Parts are joined by sequence id and channel."""
    pending: dict[tuple[int | None, str], list[AISSentence]] = {}
    lines = (line for line in log.splitlines() if not line.startswith(b"#"))
    for text in (found for line in lines for found in SENTENCE.findall(line)):
        try:
            part = AISSentence(text)
            if not part.is_valid:
                continue
            key = (part.seq_id, part.channel) if part.frag_cnt > 1 else (None, "whole")
            parts = pending[key] = [part] if part.frag_num == 1 else [*pending.get(key, []), part]
            if len(parts) == part.frag_num == part.frag_cnt:
                yield AISSentence.assemble_from_iterable(pending.pop(key)).decode().asdict()
        except AISBaseException:
            continue


def below(value: float | None, limit: float, unit: float = 1) -> float | None:
    return value * unit if value is not None and value < limit else None


def text(value: str | None) -> str | None:
    return (value or "").split("@")[0].strip() or None


def reports(message: dict[str, Any]) -> Iterator[dict[str, Any]]:
    kind, lat, lon = message["msg_type"], message.get("lat"), message.get("lon")
    known = lat is not None and lon is not None and abs(lat) <= 90 and abs(lon) <= 180
    place = {"mmsi": message["mmsi"], "lat": lat if known else None, "lon": lon if known else None}
    if kind in STATIONS:
        yield {"kind": STATIONS[kind], **place}
    if kind in (1, 2, 3, 18, 19, 27):
        yield {
            "kind": "ship",
            **place,
            "speed_mps": below(message["speed"], 63 if kind == 27 else 102.25, KNOT_MPS),
            "course_deg": below(message["course"], 360),
            "heading_deg": below(message.get("heading"), 360),
        }
    if kind in (5, 19, 24):
        hull = {f"to_{side}_m": message.get(f"to_{side}") for side in SIDES}
        yield {
            "kind": "ship-details",
            "mmsi": message["mmsi"],
            "name": text(message.get("shipname")),
            "call_sign": text(message.get("callsign")),
            "hull": hull if any(hull.values()) else None,
        }


if __name__ == "__main__":
    for message in messages(Path(sys.argv[1]).read_bytes()):
        for report in reports(message):
            print(json.dumps(report))
