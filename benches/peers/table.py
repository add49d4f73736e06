"""Decoding an AIS table of ten million rows to JSON, beside pandas only reading it."""

import gzip
import os
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

from harness import Ours, Row, data, medians_by_turns

ROWS = 10_000_000
MOST_MB = 100


def write_table(path: Path) -> None:
    """NOAA's hour off New York, once on each of as many days as it takes."""
    header, *rows = gzip.decompress(data("ais/noaa-new-york-hour.csv.gz").read_bytes()).splitlines(keepends=True)
    first = date.fromisoformat(rows[0][:10].decode())
    with path.open("wb") as table:
        table.write(header)
        for days, written in enumerate(range(0, ROWS, len(rows))):
            day = (first + timedelta(days)).isoformat().encode()
            table.writelines(day + row[len(day) :] for row in rows[: ROWS - written])


def compare(ours: Ours) -> list[Row]:
    peaks_mb: dict[str, float] = {}

    def run(name: str, *command: str | Path) -> None:
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise SystemExit(f"{name} failed")
        peaks_mb[name] = usage.ru_maxrss / 1000

    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "table.csv"
        write_table(table)
        peer_s, ours_s = medians_by_turns(
            lambda: run("pandas", sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", table),
            lambda: run("leadtime", ours.program, "decode", table),
            turns=1,
        )
    print(f"\nPeak memory for the table: {peaks_mb['leadtime']:.0f} MB; pandas, {peaks_mb['pandas']:.0f} MB.")
    if peaks_mb["leadtime"] > MOST_MB:
        raise SystemExit(f"decoding a table must stay under {MOST_MB} MB")
    return [Row("decoding an AIS table of 10 million rows", "pandas, only reading", ours_s, peer_s, 1)]
