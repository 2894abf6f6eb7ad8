"""Markdown tables, a row at a time, so that a long run shows its progress."""

from collections.abc import Sequence

from benchmarks.measure import Measurement
from shopwright.report.words import show_cell, show_gap

HEADINGS = (
    "case",
    "method",
    "status",
    "value",
    "reference",
    "bound",
    "gap",
    "first plan, s",
    "to reference, s",
    "total, s",
    "peak MB",
)


def print_heading(headings: Sequence[str] = HEADINGS) -> None:
    print_row(headings)
    print_row(["---"] * len(headings))


def print_row(cells: Sequence[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_measurement(run: Measurement) -> None:
    def seconds(value: float | None) -> str:
        return "" if value is None else f"{value:.2f}"

    print_row(
        [
            run.case,
            run.method,
            run.status,
            f"{run.points:,} points" if run.points else show_cell(run.objective),
            show_cell(run.reference),
            show_cell(run.bound),
            show_gap(run.gap),
            seconds(run.first_plan),
            "missed" if run.reached is False else seconds(run.to_reference),
            seconds(run.seconds),
            run.peak_mb,
        ]
    )
