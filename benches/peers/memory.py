"""Resident memory with 5,000 targets, and over a replay of 30 simulated days."""

import re
import subprocess
import tempfile
import time
from pathlib import Path

from harness import Ours, Row

MOST_MB = 100
MOST_GROWTH_MB = 2

SITE = 'settings.site = { name = "rig", profile = "drilling", latitude = 46.8, longitude = -48 }\nunit = {}\n'
CROWD = f'title = "Crowd"\nduration = "1h"\n{SITE}traffic = {{ ships = 5000, radius_m = 50000 }}\n'
MONTH = f'title = "Month"\nduration = "30d"\n{SITE}traffic = {{ ships = 10 }}\niceberg = [{{ miss_m = 3000, weather = false }}]\n'


def peaks_mb(ours: Ours, scenario: str) -> list[float]:
    """The replay's highest resident memory so far, ten times a second."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scenario.toml"
        path.write_text(scenario)
        with (
            subprocess.Popen([ours.program, "simulate", path], stdout=subprocess.PIPE) as feeds,
            subprocess.Popen([ours.program, "replay", "-"], stdin=feeds.stdout, stdout=subprocess.DEVNULL) as replay,
        ):
            peaks: list[float] = []
            while replay.poll() is None:
                status = Path(f"/proc/{replay.pid}/status").read_text()
                peaks += [int(kilobytes) / 1000 for kilobytes in re.findall(r"VmHWM:\s+(\d+)", status)]
                time.sleep(0.1)
            if replay.returncode != 0:
                feeds.kill()
                raise SystemExit("the replay failed")
            return peaks


def compare(ours: Ours) -> list[Row]:
    crowd, month = peaks_mb(ours, CROWD)[-1], peaks_mb(ours, MONTH)
    early, late = month[len(month) // 10], month[-1]
    print(
        f"\nMemory with 5,000 targets: {crowd:.1f} MB. Over 30 days: {early:.1f} MB a tenth of the way, {late:.1f} MB at the end."
    )
    if crowd > MOST_MB or late - early > MOST_GROWTH_MB:
        raise SystemExit(f"memory must stay under {MOST_MB} MB, and grow by under {MOST_GROWTH_MB} MB over the month")
    return []
