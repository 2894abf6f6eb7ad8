"""Problems to start from, and models for other solvers."""

import os
from pathlib import Path
from typing import Any

from shopwright._library.problem import Problem, Source, read
from shopwright.engine.planner import Planner
from shopwright.planners import NAMES, example_data, planner_named
from shopwright.tables import reading
from shopwright.tables.faults import InputError
from shopwright.tables.wording import did_you_mean


def example(kind: str, name: str | None = None) -> Problem:
    """A planner's worked example: its first, or the one called `name`."""
    planner = known_planner(kind)
    if name is not None and name not in planner.examples:
        raise InputError(
            f"{planner.name} has no example called {name}. {did_you_mean(name, planner.examples)}"
        )
    return read(example_data(planner.name, name or planner.examples[0]))


def generate(kind: str, *, seed: int = 0, **sizes: Any) -> Problem:
    """A random problem, the same for the same seed and sizes."""
    planner = known_planner(kind)
    declared = {size.name: size for size in planner.sizes}
    values = {size.name: size.default for size in planner.sizes}
    for name, value in sizes.items():
        if name not in declared:
            raise InputError(f"{planner.name} has no size called {name}. {did_you_mean(name, declared)}")
        values[name] = reading.parse_value(declared[name], value)
    if seed < 0:
        raise InputError(f"The seed is {seed}, and must be 0 or more.")
    return read(planner.generate(seed, **values))


def export(problem: Source | Problem, path: str | os.PathLike[str]) -> list[str]:
    """Write the exact mixed-integer model as .mps or .lp, for any solver. Returns notes on reading it."""
    from shopwright.engine.export import write_model
    from shopwright.tables import writing

    problem, path = read(problem), Path(path)
    if path.suffix not in (".mps", ".lp"):
        raise InputError(f"{path.name} must end in .mps or .lp.")
    writing.ensure_writable(path, problem._inputs)
    milp = problem._planner.milp(problem._model)
    with writing.replacing(path) as temporary:
        return write_model(milp, temporary)


def known_planner(kind: str) -> Planner:
    name = reading.canonical(kind)
    if name not in NAMES:
        raise InputError(f"There is no planner called {kind}. {did_you_mean(name, NAMES)}")
    return planner_named(name)
