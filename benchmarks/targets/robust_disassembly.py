"""A robust disassembly plan under uncertain demand, beside the plain plan and plans for padded demand."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import shopwright
from benchmarks.case import cases_in
from benchmarks.targets import Target
from benchmarks.targets.risk import ROBUST_SECONDS
from shopwright.planners.disassembly.milp import flow_model
from shopwright.planners.disassembly.network import network_of
from shopwright.report.words import show_amount
from shopwright.tables.schema import Plan

_PADDINGS = (0.1, 0.2, 0.3)
_UNCERTAIN = [{"what": "demand.quantity", "distribution": "lognormal", "spread": 0.3}]


def robust_disassembly(folder: Path, seconds: float = ROBUST_SECONDS, seed: int = 0) -> Iterator[Target]:
    """Each of the five plans gets the whole time, and all are simulated on the same fresh draws."""
    folders = (folder, folder.parent / "real-cases/disassembly")
    case = next(case for each in folders for case in cases_in(each) if case.name.endswith("plant-periods12"))
    problem = shopwright.read(case.data | {"uncertainty": _UNCERTAIN})

    def mean(plan: Any) -> float:
        return shopwright.simulate(problem, plan, seed=seed + 1).objective["mean"]

    robust = mean(shopwright.solve(problem, seconds, seed=seed, robust=True))
    plain = mean(shopwright.solve(case.data, seconds, seed=seed))
    measured = f"{show_amount(robust)} against {show_amount(plain)}: {1 - robust / plain:.1%} below"
    what = f"{case.name}, demand of spread 0.3, robust in {seconds:g} s"
    yield Target(what, "mean below the plain plan's", measured, robust < plain)

    results = (shopwright.solve(_padded(case.data, share), seconds, seed=seed) for share in _PADDINGS)
    padded = [mean(_for_the_estimates(problem, result.plan or {})) for result in results]
    measured = f"{show_amount(robust)} against {', '.join(map(show_amount, padded))}"
    yield Target(what, "mean below padding by 10, 20 and 30%", measured, robust < min(padded))


def _padded(data: dict[str, Any], share: float) -> dict[str, Any]:
    demand = [row | {"quantity": math.floor(row["quantity"] * (1 + share) + 0.5)} for row in data["demand"]]
    return data | {"demand": demand}


def _for_the_estimates(problem: shopwright.Problem, plan: Plan) -> Plan:
    """The same runs, purchases and disposals, with the best backlog and lost sales for the true demand."""
    network = network_of(problem._model)
    given = network.from_plan(plan)
    kept = {table: getattr(given, table) for table in ("runs", "purchases", "disposals")}
    network = replace(network, least=network.least._replace(**kept), most=network.most._replace(**kept))
    flows = flow_model(network, given.runs)
    highs = flows.milp.highs()
    highs.run()
    return network.to_plan(flows.whole(np.array(highs.getSolution().col_value)))
