"""The engine's time for each kind of input, and how it grows with the number of targets."""

from harness import Ours, Row

MOST_GROWTH = 1.5


def compare(ours: Ours) -> list[Row]:
    print(
        "\nThe engine with 2,000 targets, in microseconds\n\n| input | count | p50 | p99 | worst |\n"
        + "| --- " * 5
        + "|"
    )
    for kind, times in ours.measure("engine", "2000")["kinds"].items():
        figures = " | ".join(f"{times[key] * 1e6:,.1f}" for key in ["p50_s", "p99_s", "worst_s"])
        print(f"| {kind} | {times['count']:,} | {figures} |")
    few, many = (ours.measure("engine", targets) for targets in ["500", "5000"])
    if many["tracked"] < 4500:
        raise SystemExit(f"only {many['tracked']} of 5,000 targets were tracked")
    ais = "in/nmea/ais"
    return [
        Row(
            "an AIS message, 5,000 targets",
            "500 targets",
            many["kinds"][ais]["mean_s"],
            few["kinds"][ais]["mean_s"],
            1 / MOST_GROWTH,
        ),
        Row(
            "any message with ticks, 5,000 targets",
            "500 targets",
            many["per_message_s"],
            few["per_message_s"],
            1 / MOST_GROWTH,
        ),
    ]
