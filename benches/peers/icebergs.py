"""A replay of 100 icebergs over 12 hours, beside the first release of leadtime, which LEADTIME_EARLIER names."""

import os
import subprocess
import tempfile
from pathlib import Path

from harness import Ours, Row, medians_by_turns

SITE = 'settings.site = { name = "rig", profile = "production", latitude = 46.8, longitude = -48 }'


def scenario() -> str:
    """They pass at 0 to 40 km after 6 to 23 hours, with a fix every half hour. The first brings the weather."""
    icebergs = (
        f"[[iceberg]]\nname = 'B{number}'\narrives_after = '{6 + number % 18}h'\nmiss_m = {400 * number}\n"
        f"fix_every = '30min'\nhistory = '2h'\nweather = {'false' if number else 'true'}\n"
        for number in range(100)
    )
    return f'title = "Ice"\nduration = "12h"\n{SITE}\n' + "".join(icebergs)


def compare(ours: Ours) -> list[Row]:
    earlier = os.environ.get("LEADTIME_EARLIER")
    if earlier is None:
        raise SystemExit("set LEADTIME_EARLIER to a release build of commit baa8d91")
    with tempfile.TemporaryDirectory() as folder:
        plan, log = Path(folder) / "ice.toml", Path(folder) / "ice.jsonl"
        plan.write_text(scenario())
        subprocess.run([earlier, "simulate", plan, "--out", log], check=True)

        def replay(program: str | Path) -> None:
            subprocess.run([program, "replay", log], check=True, stdout=subprocess.DEVNULL)

        earlier_s, ours_s = medians_by_turns(lambda: replay(earlier), lambda: replay(ours.program), turns=1)
    return [Row("replay of 100 icebergs over 12 h", "the first release", ours_s, earlier_s, 5)]
