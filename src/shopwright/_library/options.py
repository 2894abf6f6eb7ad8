"""The options of a solve, validated."""

import math
from dataclasses import dataclass

from shopwright._library.problem import Problem
from shopwright.engine import pool
from shopwright.engine.choice import choose
from shopwright.engine.planner import Method
from shopwright.tables.faults import Fault, InputError

_MOST_THREADS = 64


@dataclass(frozen=True)
class Options:
    time_limit: float = 60.0
    gap: float | None = None
    threads: int | None = None
    seed: int = 0
    method: str = "auto"

    def __post_init__(self) -> None:
        rules = [
            (0 < self.time_limit < math.inf, f"The time limit is {self.time_limit}: give seconds above 0."),
            (0 <= (self.gap or 0) < 1, f"The gap is {self.gap}: give a fraction below 1, as 0.01 for 1%."),
            (
                self.threads is None or 1 <= self.threads <= _MOST_THREADS,
                f"The number of threads is {self.threads}: give 1 to {_MOST_THREADS}.",
            ),
            (self.seed >= 0, f"The seed is {self.seed}: give 0 or more."),
        ]
        if faults := [Fault(message) for holds, message in rules if not holds]:
            raise InputError(faults)

    def tolerance(self, problem: Problem) -> float:
        return max(self.gap or 0.0, problem._goal.proof_gap)

    def method_of(self, problem: Problem) -> Method:
        return choose(problem._planner, self.method, problem._tables)

    def workers(self, method: Method) -> int:
        threads = self.threads or pool.default_threads()
        return min(threads, method.most_workers or threads)
