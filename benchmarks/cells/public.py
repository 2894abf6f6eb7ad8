"""Beasley's capacitated warehouse location problems, from the OR-Library."""

import csv
from collections.abc import Iterator
from pathlib import Path

from benchmarks.case import Case


def read_warehouse_location(folder: Path) -> Iterator[Case]:
    with (folder / "best.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        data = as_cells((folder / row["file"]).read_text(encoding="utf-8"), row["capacity"])
        name = "-".join(filter(None, [Path(row["file"]).stem, row["capacity"]]))
        yield Case(f"cells/{name}", data, float(row["optimum"]), 60 if row["capacity"] else 5)


def as_cells(text: str, capacity: str = "") -> dict:
    """One plant buys the goods for nothing in period 1, and they reach the customers in period 2."""
    words = iter(text.split())
    sites, customers = int(next(words)), int(next(words))
    warehouses, demand = [], []
    for site in range(1, sites + 1):
        own_capacity, cost = next(words), float(next(words))
        warehouses.append(
            {"warehouse": f"W{site}", "opening_cost": cost, "capacity": float(capacity or own_capacity)}
        )
    lanes = [{"origin": "Plant", "destination": row["warehouse"], "rate": 0.0} for row in warehouses]
    for customer in range(1, customers + 1):
        market, quantity = f"K{customer}", round(float(next(words)))
        demand.append({"market": market, "part": "Goods", "period": 2, "quantity": quantity})
        lanes += [
            {"origin": row["warehouse"], "destination": market, "rate": float(next(words)) / quantity}
            for row in warehouses
        ]
    parts = [{"plant": "Plant", "part": "Goods", "outsource_cost": 0}]
    return {
        "settings": {"problem": "cells"},
        "parts": parts,
        "warehouses": warehouses,
        "lanes": lanes,
        "demand": demand,
    }


SETS = {"warehouse-location": read_warehouse_location}
