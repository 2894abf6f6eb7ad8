"""The plan with the least mean cost: hedge in the exact model, simulate, and hedge again from there."""

from shopwright.engine.search import Search
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.network import locked, network_of
from shopwright.planners.disassembly.risk.execution import CarriedOut
from shopwright.planners.disassembly.risk.hedging import hedge
from shopwright.planners.disassembly.risk.nudging import nudge
from shopwright.planners.disassembly.risk.shortfalls import shortfalls_of
from shopwright.risk.execution import Trial

_CAUTIONS = (1, 2, 0.5, 5, 0.2)  # where the prices of shortages mislead, others may not
_A_ROUND, _FOR_NUDGING = 0.2, 0.1  # of the time limit


def search(trial: Trial, model: Disassembly, search: Search) -> None:
    network = locked(network_of(model), search.locks)
    assert network is not None
    while search.running:
        is_exhausted, before = _hedge_until_no_gain(trial, model, search), search.verdict
        if not is_exhausted and (plan := search.shared_plan()) is not None:
            search.attempt(plan)
        nudge(network, search)
        if is_exhausted and search.verdict is before:
            return


def _hedge_until_no_gain(trial: Trial, model: Disassembly, search: Search) -> bool:
    """True if the last models were all solved to the end."""
    cautions, is_exhausted, plan = list(_CAUTIONS), True, search.plan
    while cautions:
        if (seconds := search.remaining - _FOR_NUDGING * search.time_limit) <= 0:
            return False
        assert plan is not None
        before, execution = search.verdict, CarriedOut(model, plan, trial.draws.uncertainty)
        shortfalls = shortfalls_of(model, execution, trial.draws, cautions.pop(0))
        seconds, began = min(seconds, _A_ROUND * search.time_limit), search.elapsed
        is_exhausted &= hedge(trial.planner, model, plan, shortfalls, search, seconds)
        # Small problems stay with their own plans, so that a seed gives one result.
        plan = search.plan if is_exhausted else search.shared_plan()
        if search.verdict is not before or search.elapsed >= began + seconds:
            cautions = list(_CAUTIONS)
    return is_exhausted
