"""Why no sequence exists."""

from shopwright.engine.diagnosis import Diagnosis
from shopwright.engine.search import Search
from shopwright.planners.sequence.line import lock_conflicts
from shopwright.planners.sequence.problem import Sequence


def explain(problem: Sequence, search: Search) -> Diagnosis:
    """Overloads, missed windows and crowded options only cost money, so nothing but locks can be at fault."""
    return Diagnosis(lock_conflicts(problem, search.locks))
