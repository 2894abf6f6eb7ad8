"""Checked production plans from a spreadsheet.

The names in `__all__` are the public interface. Every submodule is private and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from shopwright import _version

if TYPE_CHECKING:
    from shopwright._library.checking import check
    from shopwright._library.files import example, export, generate
    from shopwright._library.problem import read
    from shopwright._library.quoting import quote
    from shopwright._library.result import Result
    from shopwright._library.solving import solve
    from shopwright.records.problem import Problem
    from shopwright.studies.batch import solve_many
    from shopwright.studies.comparison import compare
    from shopwright.studies.simulating import simulate
    from shopwright.studies.sweeping import sweep
    from shopwright.tables.faults import InputError

__version__ = _version.VERSION
__all__ = [
    "InputError",
    "Problem",
    "Result",
    "check",
    "compare",
    "example",
    "export",
    "generate",
    "quote",
    "read",
    "simulate",
    "solve",
    "solve_many",
    "sweep",
]

# Imported on first use, which keeps `--help` and each solver process quick to start.
_HOMES = {
    "InputError": "tables.faults",
    "Problem": "records.problem",
    "Result": "_library.result",
    "check": "_library.checking",
    "compare": "studies.comparison",
    "example": "_library.files",
    "export": "_library.files",
    "generate": "_library.files",
    "quote": "_library.quoting",
    "read": "_library.problem",
    "simulate": "studies.simulating",
    "solve": "_library.solving",
    "solve_many": "studies.batch",
    "sweep": "studies.sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'shopwright' has no attribute {name!r}")
    return getattr(importlib.import_module(f"shopwright.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
