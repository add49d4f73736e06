"""SCRAM's top events for the shipped plants in random states: src/engine/tests/plant_scram.jsonl.

Run it from the repository's root whenever a plant's tree changes. It shares no code with leadtime: it writes
each tree in MEF, and leaves the rates and the common causes to SCRAM.
"""

import json
import math
import random
import subprocess
import tempfile
import tomllib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

HULLS = ["drillship", "semi-submersible", "supply"]
STATES = 100
# So many of them are solved a second time, with the weather's load between two steps of thrust.
BETWEEN_STEPS = 20
PERIOD_H = 1 / 6
TOPS = ["drift-off", "drive-off", "no-disconnection"]
ANSWERS = Path("src/engine/tests/plant_scram.jsonl")

Table = dict[str, Any]


def chance(written: float | Table) -> float:
    return -math.expm1(-written["rate_per_year"] / 8760 * PERIOD_H) if isinstance(written, dict) else written


def expression(written: float | Table) -> str:
    if isinstance(written, dict):
        return f'<exponential><float value="{written["rate_per_year"] / 8760}"/><system-mission-time/></exponential>'
    return f'<float value="{written}"/>'


def event(name: str, value: str) -> str:
    return f'<define-basic-event name="{name}">{value}</define-basic-event>'


def house(name: str, holds: bool) -> str:
    return f'<define-house-event name="{name}"><constant value="{str(holds).lower()}"/></define-house-event>'


def gate(name: str, written: Table, renamed: dict[str, str]) -> str:
    kind = next(key for key in ["and", "or", "of"] if key in written)
    inputs = "".join(f'<event name="{renamed.get(each, each)}"/>' for each in written[kind])
    least = written.get("at_least", 1)
    if len(written[kind]) == 1:
        formula = inputs
    elif least > 1:
        formula = f'<atleast min="{least}">{inputs}</atleast>'
    else:
        tag = "and" if kind == "and" else "or"
        formula = f"<{tag}>{inputs}</{tag}>"
    return f'<define-gate name="{name}">{formula}</define-gate>'


def group(name: str, written: Table) -> str:
    members = "".join(f'<basic-event name="{member}"/>' for member in written["members"])
    if "beta" in written:
        model, levels = "beta-factor", [(len(written["members"]), written["beta"])]
    else:
        model, levels = "MGL", list(enumerate(written["mgl"], 2))
    factors = "".join(f'<factor level="{level}"><float value="{value}"/></factor>' for level, value in levels)
    return (
        f'<define-CCF-group name="{name}" model="{model}"><members>{members}</members>'
        f"<distribution>{expression(written['each'])}</distribution><factors>{factors}</factors></define-CCF-group>"
    )


def mef(plant: Table, tree: Table, parts: dict[str, str], houses: set[str]) -> str:
    groups = tree["common_cause"]
    usual = tree["event"] | {member: each["each"] for each in groups.values() for member in each["members"]}
    faulty = {part: f"{part}-now" for part, state in parts.items() if state != "ok"}
    items = [gate(name, written, faulty) for name, written in tree["gate"].items()]
    for part, now in faulty.items():
        items.append(gate(now, {"or": [part, f"{part}-fault"]}, {}))
        if parts[part] == "failed":
            items.append(house(f"{part}-fault", holds=True))
        else:
            added = 1 - (1 - chance(usual[part])) ** (plant["degraded_factor"] - 1)
            items.append(event(f"{part}-fault", expression(added)))
    items += [event(name, expression(written)) for name, written in tree["event"].items()]
    items += [house(name, name in houses) for name in tree["house"]]
    items += [group(name, written) for name, written in groups.items()]
    return f'<opsa-mef><define-fault-tree name="plant">{"".join(items)}</define-fault-tree></opsa-mef>'


def scram(text: str) -> list[float]:
    with tempfile.NamedTemporaryFile("w", suffix=".xml") as file:
        file.write(text)
        file.flush()
        command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "--limit-order", "1"]
        run = subprocess.run([*command, "--mission-time", str(PERIOD_H), file.name], check=True, capture_output=True)
    results = ElementTree.fromstring(run.stdout).findall(".//sum-of-products")
    found = {result.attrib["name"]: float(result.attrib["probability"]) for result in results}
    return [found[top] for top in TOPS]


def states(hull: str) -> list[Table]:
    plant = tomllib.loads(Path(f"config/models/{hull}-plant.toml").read_text())
    tree = tomllib.loads(Path(f"config/models/{hull}-plant-tree.toml").read_text())
    names = [part for members in plant["parts"].values() for part in members]
    overloads = [step["overload"] for step in plant["thrust"] if "overload" in step]
    draw, rows = random.Random(hull), []
    for index in range(STATES):
        reported = draw.sample(names, draw.randint(1, 7))
        parts = {part: draw.choice(["failed", "failed", "degraded", "ok"]) for part in reported}
        is_degraded = draw.random() < 0.25
        # The load is above the thrust of this step and of all later ones: mostly of none, else of every one.
        bands = [len(overloads) if draw.random() < 0.8 else 0]
        bands += [draw.randrange(1, len(overloads))] if index < BETWEEN_STEPS else []
        for first in bands:
            tops = scram(mef(plant, tree, parts, {*overloads[first:], *["dp-degraded"] * is_degraded}))
            load = "none" if first == len(overloads) else "all" if first == 0 else first
            rows.append({"hull": hull, "parts": parts, "dp_degraded": is_degraded, "overload": load, "tops": tops})
    return rows


if __name__ == "__main__":
    ANSWERS.write_text("".join(json.dumps(row) + "\n" for hull in HULLS for row in states(hull)))
