"""Customer order scheduling instances of Framinan and Perez-Gonzalez (2017): overhaul without parts."""

import csv
from collections.abc import Iterator
from pathlib import Path

from benchmarks.case import Case


def order_scheduling(folder: Path) -> Iterator[Case]:
    """A file holds the numbers of shops and products, and then a line of durations for each product."""
    with (folder / "best.csv").open(encoding="utf-8", newline="") as listing:
        published = {row["file"]: float(row["published"]) for row in csv.DictReader(listing)}
    for name, value in published.items():
        shops, products, *durations = map(int, (folder / name).read_text(encoding="utf-8").split())
        data = {
            "settings": {"problem": "overhaul"},
            "products": [{"product": f"H{product + 1}", "weight": 1} for product in range(products)],
            "tasks": [
                {"product": f"H{place // shops + 1}", "shop": f"S{place % shops + 1}", "duration": duration}
                for place, duration in enumerate(durations)
            ],
        }
        yield Case(f"order-scheduling/{name}", data, value, time_limit=10)


SETS = {"order-scheduling": order_scheduling}
