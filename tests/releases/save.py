"""python -m tests.releases.save NAME: keep what the installed Shopwright writes, for later ones to open."""

import json
import sqlite3
import sys
import tempfile
from pathlib import Path

import shopwright
from tests.releases.surface import surface
from tests.web.serving import Server

PROBLEMS = {
    "disassembly": lambda: shopwright.example("disassembly", "published"),
    "overhaul": lambda: shopwright.example("overhaul"),
    "promise": lambda: shopwright.example("promise"),
    "sequence": lambda: shopwright.example("sequence"),
    "cells": lambda: shopwright.example("cells", "two-cells"),
    "jit": lambda: shopwright.example("jit"),
    "redundancy": lambda: shopwright.read(
        shopwright.example("redundancy", "bottling-line"), settings={"objective": "reliability"}
    ),
    "front": lambda: shopwright.example("jit", "press-front"),
}
VARY = "items.holding_cost=-50%,+50%"


def save(folder):
    folder.mkdir()
    for name, make in PROBLEMS.items():
        problem = make()
        result = shopwright.solve(problem, 20, threads=1)
        for suffix in ("xlsx", "json"):
            problem.write(folder / f"{name}.{suffix}")
            result.write(folder / f"{name}.plan.{suffix}")
    shopwright.sweep(folder / "disassembly.xlsx", VARY, store=folder / "store")
    _save_database(folder)
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in sorted(surface().items())]
    (folder / "surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def _save_database(folder):
    with tempfile.TemporaryDirectory() as data:
        with Server(Path(data)) as server:
            for name in PROBLEMS:
                problem = server.add(PROBLEMS[name]().to_dict(), name)
                run = server.solve(problem, {"time_limit": 20})
                if name == "disassembly":
                    server.solve(problem, {"vary": [VARY]}, task="sweep")
                    server.solve(problem, task="edit", start=run)
                    server.solve(problem, {"freeze_until": 2}, start=run)
        sqlite3.connect(Path(data, "shopwright.sqlite")).execute(
            "VACUUM INTO ?", [str(folder / "web.sqlite")]
        )


if __name__ == "__main__":
    save(Path(__file__).parent / sys.argv[1])
