"""The engine's time for each kind of input, and how it grows with the number of targets."""

from harness import Ours, Row

MOST_GROWTH = 1.5
LONGEST_TICK_S = 1e-3
LONGEST_WAIT_S = 5e-3


def compare(ours: Ours) -> list[Row]:
    crowd = ours.measure("engine", "2000", "500")
    print("\nThe engine with 2,000 ships and 500 icebergs, in microseconds\n")
    print("| work | count | p50 | p99 | worst |\n" + "| --- " * 5 + "|")
    steps = crowd["kinds"] | {f"in a burst: {kind}": times for kind, times in crowd["burst"].items()}
    for kind, times in steps.items():
        figures = " | ".join(f"{times[key] * 1e6:,.1f}" for key in ["p50_s", "p99_s", "worst_s"])
        print(f"| {kind} | {times['count']:,} | {figures} |")
    few, many = (ours.measure("engine", ships, "50") for ships in ["500", "5000"])
    if many["tracked"] < 4500:
        raise SystemExit(f"only {many['tracked']} of 5,000 targets were tracked")
    ais = "in/nmea/ais"
    return [
        Row("the tick, p99", "its limit", crowd["kinds"]["tick"]["p99_s"], LONGEST_TICK_S, 1),
        Row(
            "the longest step of any kind", "its limit", max(it["worst_s"] for it in steps.values()), LONGEST_WAIT_S, 1
        ),
        Row(
            "an AIS message, 5,000 targets",
            "500 targets",
            many["kinds"][ais]["mean_s"],
            few["kinds"][ais]["mean_s"],
            1 / MOST_GROWTH,
        ),
    ]
