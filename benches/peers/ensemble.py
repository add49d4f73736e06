"""The position ensemble beside our own scalar path, which runs the same arithmetic one member at a time."""

from harness import Ours, Row


def compare(ours: Ours) -> list[Row]:
    figures = ours.measure("ensemble")
    if not figures["same"]:
        raise SystemExit("the vector and the scalar ensemble disagree")
    work = "position ensemble, 512 members over 600 s"
    return [Row(work, "our scalar path", figures["vector_s"], figures["scalar_s"], at_least=3)]
