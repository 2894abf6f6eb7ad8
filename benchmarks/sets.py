"""Finds the cases in a folder: the product's own JSON, or a public set that a planner has a reader for."""

import importlib
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.case import Case, cases_in
from benchmarks.jit.shop_sets import SHOP_SETS
from shopwright.planners import NAMES


def public_readers() -> dict[str, Callable[[Path], Iterator[Case]]]:
    modules = [
        f"benchmarks.{name}.public" for name in NAMES if (Path(__file__).parent / name / "public.py").exists()
    ]
    return {
        name: reader for module in modules for name, reader in importlib.import_module(module).SETS.items()
    }


def cases_at(folder: Path) -> Iterator[Case]:
    is_public = (folder / "best.csv").exists()
    return ((public_readers() | SHOP_SETS)[folder.resolve().name] if is_public else cases_in)(folder)
