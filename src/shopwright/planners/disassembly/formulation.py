"""The exact model as the searches and `limits` see it."""

from dataclasses import dataclass

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.formulation import Formulation, Limited, Terms, terms
from shopwright.engine.locks import Locks
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.planners.disassembly.milp import Flows, exact_model
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.most_runs import most_runs
from shopwright.planners.disassembly.network import locked, network_of


@dataclass(frozen=True, kw_only=True)
class LotSizing(Formulation):
    flows: Flows
    most_runs: Floats
    own_size: tuple[int, int]  # the rows and columns before those of the user's limits


def build_milp(model: Disassembly) -> Milp:
    network = network_of(model)
    return exact_model(network, most_runs(network)).milp


def formulate(model: Disassembly, locks: Locks, limited: Limited) -> LotSizing | None:
    network = locked(network_of(model), locks)
    if network is None:
        return None
    most = most_runs(network, limited)
    flows = exact_model(network, most)

    def terms_of(table: str) -> list[Terms]:
        column, names = network.subjects(table)
        cells = {column: np.array(names, object)[:, None], "period": np.arange(1, network.periods + 1)}
        return [terms(flows[table], **cells)] if table in flows.variables else []

    def add_cuts(search: Search, until: float) -> None:
        from shopwright.planners.disassembly.bound.tighten import tighten

        tighten(flows, most, search, until)

    return LotSizing(
        flows.milp,
        lambda values: network.to_plan(flows.whole(values)),
        lambda plan: flows.values_of(network.from_plan(plan)),
        terms_of,
        tighten=add_cuts,
        flows=flows,
        most_runs=most,
        own_size=(flows.milp.row_count, flows.milp.column_count),
    )
