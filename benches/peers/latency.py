"""From a report published to its threat received, beside a client that only relays on the same broker."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import Ours, Row

AT_MOST_TIMES_THE_RELAY = 2
VITAL = ["dp", "gyro", "icebergs", "commands"]


@contextmanager
def mosquitto() -> Iterator[str]:
    """A broker of our own on a free port, and its address."""
    program = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")
    if program is None:
        raise SystemExit("install Debian's mosquitto")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        settings = Path(folder) / "mosquitto.conf"
        settings.write_text(f"set_tcp_nodelay true\nlistener {port} 127.0.0.1\nallow_anonymous true\n")
        with subprocess.Popen([program, "-c", settings], stderr=subprocess.DEVNULL) as broker:
            try:
                time.sleep(1)
                if broker.poll() is not None:
                    raise SystemExit("mosquitto did not start")
                yield f"127.0.0.1:{port}"
            finally:
                broker.terminate()


def measure(ours: Ours, broker: str, *address: str) -> list[Row]:
    figures = ours.measure("latency", ours.program, *address)
    print(f"latency on {broker}: {json.dumps(figures)}", file=sys.stderr)
    for kind in ["reports", *VITAL]:
        if figures["ours"][kind]["through"] != figures["ours"][kind]["sent"]:
            raise SystemExit(f"{broker}: {kind} were lost: {figures['ours'][kind]}")
    if figures["relay"]["timed"] != figures["relay"]["probes"]:
        raise SystemExit(f"{broker}: the relay lost messages")
    return [
        Row(
            f"report to threat, {quantile}, on {broker}",
            "a relay-only client",
            figures["ours"][f"{quantile}_s"],
            figures["relay"][f"{quantile}_s"],
            1 / AT_MOST_TIMES_THE_RELAY,
        )
        for quantile in ["p50", "p99"]
    ]


def compare(ours: Ours) -> list[Row]:
    with mosquitto() as address:
        return measure(ours, "Mosquitto", address) + measure(ours, "the embedded broker")
