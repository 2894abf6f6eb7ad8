"""A method's view of the run it works in."""

import math
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from shopwright.engine.goal import PROOF_GAP, relative_gap
from shopwright.engine.locks import Locks
from shopwright.engine.planner import Planner
from shopwright.engine.verdict import Verdict
from shopwright.tables.schema import Plan

_SLICE_SECONDS = 0.04
_DUST = 1e-9  # by which rounding may lift a bound past a value of 0


@dataclass(frozen=True)
class Simpler:
    """A problem without the rules that the tuned path does not know."""

    planner: Planner
    model: Any
    is_relaxation: bool


@dataclass(frozen=True)
class Job:
    """What every solver process of a run is given."""

    planner: Planner
    model: Any
    time_limit: float
    seed: int = 0
    gap: float = PROOF_GAP
    start: Plan | None = None  # feasible, and keeps the locks
    hint: Plan | None = None  # the user's earlier plan, feasible or not
    locks: Locks = field(default_factory=Locks)
    simpler: Simpler | None = None


def _nowhere(kind: str, *content: Any) -> None:
    pass


def _always() -> bool:
    return True


class Search:
    """Takes a method's plans and bounds, and tells it the time and the others' progress.

    Values are in the objective's own sense: a profit is a profit, and its bound lies above it.

    Worker 0 is the lead. A run ends by proof only on a plan of the lead's, so the same seed gives the
    same plan as long as the lead's plans depend on the seed alone: it counts steps and nodes, not
    seconds, and does not steer by `best_value` or `shared_plan()`.

    `Search(Job(...))` works alone in the calling process, for a sub-problem or a profiler.
    """

    def __init__(
        self, job: Job, worker: int = 0, workers: int = 1, send: Callable[..., None] = _nowhere
    ) -> None:
        self.worker, self.workers, self.lead = worker, workers, worker == 0
        self.seed = (job.seed + 7919 * worker) % 2**31
        self.time_limit, self.gap = job.time_limit, job.gap
        self.start, self.hint, self.locks = job.start, job.hint, job.locks
        self.goal = job.planner.goal(job.model)
        self.plan = job.start  # this worker's own best, and its verdict
        self.verdict = None if job.start is None else job.planner.check(job.model, job.start)
        self.best_bound: float | None = None
        self.is_infeasible = False
        self.job, self._send = job, send
        self._shared: tuple[Verdict, bytes] | None = None
        self._deadline = time.monotonic() + job.time_limit
        self._paused_with: float | None = None
        self._is_locked = bool(job.locks)
        self._stopped = False
        self._outer: Search | None = None
        self._goes_on: Callable[[], bool] = _always
        self._team: Search | None = None  # the nested search that hears those of the other workers
        self._relayed: list[tuple[Any, ...]] = []  # for it, until it exists
        self._offer_seconds = 0.0

    @property
    def remaining(self) -> float:
        """Seconds left. The clock stands still while a kernel compiles."""
        if self._stopped:
            return 0.0
        if self._outer is not None:
            self._stopped = not self._goes_on()
            return max(0.0, min(self._outer.remaining, self._deadline - self._outer.elapsed))
        paused_with = self._paused_with
        return max(0.0, self._deadline - time.monotonic()) if paused_with is None else paused_with

    @property
    def elapsed(self) -> float:
        return self.time_limit - self.remaining

    @property
    def running(self) -> bool:
        """False once time is up, the run is stopped, or this worker's plan is proven."""
        return self.remaining > 0 and not self.is_infeasible and (self.goal.ties_matter or not self.is_proven)

    @property
    def is_proven(self) -> bool:
        """Whether this worker's own plan meets the bound."""
        value, bound = self.verdict.objective if self.verdict else None, self.best_bound
        passed = value is not None and bound is not None and 0 <= self.goal.sign * (bound - value) <= _DUST
        gap = 0.0 if passed else relative_gap(value, bound)
        return gap is not None and gap <= self.gap

    @property
    def best_value(self) -> float | None:
        """The value of the best plan of any worker."""
        verdict = self._best_verdict()
        return None if verdict is None else verdict.objective

    def shared_plan(self) -> Plan | None:
        """The best plan of any worker. A lead that takes another's gives up repeatability."""
        shared = self._shared
        if shared is None or not self.goal.better(shared[0], self.verdict):
            return self.plan
        if self.lead:
            self._send("follows")
        return pickle.loads(shared[1])

    def improves(self, value: float) -> bool:
        """Whether a plan of this value is worth building and offering."""
        rival = self.verdict if self.lead else self._best_verdict()
        return rival is None or self.goal.better(Verdict(value, {}, tiebreak=rival.tiebreak), rival)

    def offer(self, plan: Plan) -> bool:
        """Check a plan and share it if it is better. True if it is this worker's best so far.

        A plan that breaks a rule or a lock is a fault of the method: it is dropped and reported.
        """
        before = self.verdict
        if broken := self.attempt(plan):
            self.fault(f"a plan failed its check and was dropped: {broken}")
        return self.verdict is not before

    def attempt(self, plan: Plan) -> str | None:
        """Offer a plan that may fail its check. Returns what it breaks, for the method to mend."""
        began = time.monotonic()
        verdict, broken = self._checked(plan)
        if broken is None and self.goal.better(verdict, self.verdict):
            self.plan, self.verdict = plan, verdict
            self._send("plan", verdict, pickle.dumps(plan))
            self._offer_seconds = time.monotonic() - began
        return broken

    def fault(self, what: str) -> None:
        """Report a fault of the method: an error in the tests, and a notice to users."""
        self._send("fault", what)

    def offer_front(self, plans: Iterable[Plan], complete: bool = False) -> None:
        """Add points to the front. With `complete`, these alone are the front, and it is proven."""
        checked = [(*self._checked(plan), plan) for plan in plans]
        points = [(verdict.figures, plan) for verdict, broken, plan in checked if broken is None]
        if failed := [broken for _, broken, _ in checked if broken]:
            self.fault(f"a plan failed its check and was dropped: {failed[0]}")
        self._send("front", points, complete and len(points) == len(checked))

    def bound(self, value: float) -> None:
        """Report a value that no plan of the whole problem, with its locks, can beat."""
        if self._tighten(value):
            self._send("bound", float(value))

    def infeasible(self) -> None:
        """Report a proof that no plan keeps the rules and the locks."""
        self.is_infeasible = True
        self._send("infeasible")

    def notice(self, notice: str) -> None:
        """Tell the user something about the run."""
        self._send("notice", notice)

    def detail(self, name: str, value: Any) -> None:
        """Put a JSON-ready value into the result's `details`, replacing any of that name."""
        self._send("detail", name, value)

    def slices(self, total: int | None = None, first: int = 100) -> Iterator[int]:
        """Step counts for successive calls of a resumable kernel, each sized to return soon.

        Ends with the run, or after `total` steps. Slices grow with the time that an offer takes, so
        offering after every slice stays cheap.
        """
        steps, left = first, math.inf if total is None else total
        while left > 0 and self.running:
            steps = int(min(steps, left))
            began = time.monotonic()
            yield steps
            left -= steps
            aim = min(max(_SLICE_SECONDS, 8 * self._offer_seconds), 1.0, self.remaining / 2 + 0.002)
            steps = max(1, int(steps * min(4.0, aim / max(time.monotonic() - began, 1e-6))))

    def nested(
        self,
        job: Job,
        hear: Callable[..., None] = _nowhere,
        goes_on: Callable[[], bool] = _always,
        in_team: bool = False,
    ) -> "Search":
        """A search of another problem in this process, on this run's clock. Read its `plan` afterwards.

        `hear` gets its messages, and `goes_on` can end it. Searches of one problem may be `in_team`:
        each keeps this worker's role, and shares plans and bounds with its like in the other workers.
        """

        def send(kind: str, *content: Any) -> None:
            (self._send if kind in ("fault", "follows") else hear)(kind, *content)
            if in_team and kind in ("plan", "bound"):
                self._send("relay", kind, *content)

        inner = Search(job, self.worker, self.workers, send) if in_team else Search(job, send=send)
        inner._outer, inner._deadline, inner._goes_on = self, self.elapsed + job.time_limit, goes_on
        if in_team:
            if self._team is not None:  # what the last one heard still holds
                inner._shared, inner.best_bound = self._team._shared, self._team.best_bound
            self._team = inner
            while self._relayed:
                inner.hear(*self._relayed.pop())
        return inner

    def hear(self, kind: str, *content: Any) -> None:
        """Take in a message from the run's coordinator."""
        if kind == "relay" and self._team is None:
            self._relayed.append(content)
        elif kind == "relay" and self._team is not None:
            self._team.hear(*content)
        elif kind == "plan":
            if self.goal.better(content[0], self._shared[0] if self._shared else None):
                self._shared = (content[0], content[1])
        elif kind == "bound":
            self._tighten(content[0])
        elif kind == "clock":
            remaining, paused = content
            self._deadline = time.monotonic() + remaining
            self._paused_with = remaining if paused else None
        elif kind == "stop":
            self._stopped = True

    def _best_verdict(self) -> Verdict | None:
        shared = self._shared
        return shared[0] if shared and self.goal.better(shared[0], self.verdict) else self.verdict

    def _tighten(self, bound: float) -> bool:
        sign = self.goal.sign
        if not math.isfinite(bound) or (
            self.best_bound is not None and sign * bound <= sign * self.best_bound
        ):
            return False
        self.best_bound = float(bound)
        return True

    def _checked(self, plan: Plan) -> tuple[Verdict, str | None]:
        """With the first rule or lock that the plan breaks."""
        planner = self.job.planner
        verdict = planner.check(self.job.model, plan)
        broken = [violation.message for violation in verdict.violations[:1]]
        if self._is_locked and not broken:
            broken = planner.broken_locks(planner.schema, self.locks, plan)
        return verdict, next(iter(broken), None)
