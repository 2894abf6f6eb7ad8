"""Private: the planners, one folder each, and their registry."""

import importlib
import json
from importlib import resources

from shopwright.engine.planner import Planner
from shopwright.tables.schema import Data

NAMES = (
    "disassembly",
    "overhaul",
    "promise",
    "sequence",
    "cells",
    "jit",
    "redundancy",
)


def planner_named(name: str) -> Planner:
    return importlib.import_module(f"{__name__}.{name}").PLANNER


def example_data(name: str, example: str) -> Data:
    file = resources.files(f"{__name__}.{name}") / "examples" / f"{example}.json"
    return json.loads(file.read_text(encoding="utf-8"))
