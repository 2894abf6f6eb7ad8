"""Binds a problem's limits to its planner, so that all that is done with the problem knows them."""

import dataclasses
from functools import partial
from typing import Any

from shopwright.engine.planner import Deferred, Planner
from shopwright.limits import check, presenting
from shopwright.limits.reading import read_limits
from shopwright.tables.parsed import Tables


def with_limits(planner: Planner, tables: Tables, model: Any) -> Planner:
    if not tables["limits"]:
        return planner
    bound = (planner, read_limits(planner, tables, model))
    return dataclasses.replace(
        planner,
        check=partial(check.check, *bound),
        describe=partial(presenting.describe, *bound),
        charts=Deferred("shopwright.limits.presenting:charts", (planner,)),
        formulate=Deferred("shopwright.limits.milp:formulate", bound),
        milp=Deferred("shopwright.limits.milp:build_milp", bound),
        explain=Deferred("shopwright.limits.explain:explain", bound),
        without_limits=planner,
    )
