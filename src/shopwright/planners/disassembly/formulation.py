"""The exact model as the general path and `limits` see it."""

import numpy as np

from shopwright.engine.formulation import Formulation, Limited, Terms, terms
from shopwright.engine.locks import Locks
from shopwright.engine.milp import Milp
from shopwright.planners.disassembly.milp import exact_model
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.most_runs import most_runs
from shopwright.planners.disassembly.network import locked, network_of


def build_milp(model: Disassembly) -> Milp:
    network = network_of(model)
    return exact_model(network, most_runs(network)).flows.milp


def formulate(model: Disassembly, locks: Locks, limited: Limited) -> Formulation | None:
    network = locked(network_of(model), locks)
    if network is None:
        return None
    exact = exact_model(network, most_runs(network, limited))

    def terms_of(table: str) -> list[Terms]:
        column, names = ("mode", network.modes) if table == "runs" else ("item", network.items)
        cells = {column: np.array(names, object)[:, None], "period": np.arange(1, network.periods + 1)}
        return [terms(getattr(exact.flows, table), **cells)]

    return Formulation(
        exact.flows.milp,
        lambda values: network.to_plan(exact.flows.whole(values)),
        lambda plan: exact.values_of(network.from_plan(plan)),
        terms_of,
    )
