"""Prices a shop's schedule and lists the rules it breaks."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from shopwright.engine.tolerance import budget
from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.jit.check import COST_LINES, Outcome
from shopwright.planners.jit.shop.problem import NO_CHANGEOVER, Changeover, Job, Mode, Shop
from shopwright.planners.jit.shop.schedule import Placement, operation_name, read_schedule
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.rota import Cover, Rota, Rotas, first_overlap
from shopwright.shopfloor.rules import CrewUse, crew_faults, timing_fault
from shopwright.tables.collector import collector_paused
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted, show_number


class Turn(NamedTuple):
    """A placement in its machine's order."""

    placement: Placement
    free_from: int  # when the machine's earlier work ends
    family: int | None  # what the machine is then set up for
    changeover: Changeover


class Review:
    """A plan laid out by operation, by machine and by job."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self.shop, self.clock, self.rotas = shop, Clock(shop.tables), Rotas(shop.calendars)
        self.placements, self.unread = read_schedule(shop, plan.get("schedule", []))
        self.pieces: list[list[Placement]] = [[] for _ in shop.operations]
        queues: list[list[Placement]] = [[] for _ in shop.machines]
        for placement in self.placements:
            self.pieces[placement.operation].append(placement)
            queues[placement.mode.machine].append(placement)
        self.turns = [list(self._turns(machine, queue)) for machine, queue in enumerate(queues)]
        self.outcomes = {at: found for at, job in enumerate(shop.jobs) if (found := self._outcome(job))}
        self.makespan = max((placement.end for placement in self.placements), default=0)

    def rota(self, mode: Mode) -> Rota:
        return self.rotas.of(*self.shop.calendars_of(mode))

    def name(self, placement: Placement) -> str:
        return operation_name(self.shop, placement.operation)

    def _turns(self, index: int, queue: list[Placement]) -> Iterator[Turn]:
        machine, free_from = self.shop.machines[index], 0
        family = machine.initial_family
        for placement in queue:
            operation = self.shop.operations[placement.operation]
            own = self.shop.jobs[operation.job].family
            changeover = NO_CHANGEOVER if operation.running else machine.changeover(family, own)
            yield Turn(placement, free_from, family, changeover)
            free_from, family = max(free_from, placement.end), own

    def _outcome(self, job: Job) -> Outcome | None:
        placed = [pieces for index in job.operations if (pieces := self.pieces[index])]
        if not placed:
            return None
        start, end = placed[0][0].start, placed[-1][-1].end
        lateness = 0 if job.due is None else end - job.due
        earliness, tardiness = job.earliness_cost * max(0, -lateness), job.tardiness_cost * max(0, lateness)
        work = interruptions = 0
        for pieces in placed:
            operation = self.shop.operations[pieces[0].operation]
            work += pieces[0].mode.duration
            if len(pieces) > 1:
                interruptions += sum(later.start > earlier.end for earlier, later in pairwise(pieces))
            if operation.due is not None:
                earliness += operation.earliness_cost * max(0, operation.due - pieces[-1].end)
                tardiness += operation.tardiness_cost * max(0, pieces[-1].end - operation.due)
        costs = {
            "earliness": earliness,
            "tardiness": tardiness,
            "interruption": job.interruption_cost * interruptions,
            "wip": job.wip_cost * max(0, end - start - work),
            "early_fee": job.early_fee if lateness < 0 else 0,
            "late_fee": job.late_fee if lateness > 0 else 0,
        }
        return Outcome(start, end, lateness, interruptions + 1, costs)


@collector_paused()
def check(shop: Shop, plan: Plan) -> Verdict:
    review = Review(shop, plan)
    outcomes = review.outcomes.values()
    costs = {line: sum(outcome.costs[line] for outcome in outcomes) for line in COST_LINES}
    if shop.tables["changeovers"]:
        costs["changeover"] = sum(turn.changeover.cost for turns in review.turns for turn in turns)
    figures = {
        "makespan": shop.tables.time(review.makespan),
        "cost": sum(costs.values()),
        "off_time": sum(outcome.lateness != 0 for outcome in outcomes),
    }
    rules = (
        _all_work_is_done,
        _work_takes_its_time,
        _steps_keep_their_order,
        _jobs_keep_their_times,
        _one_at_a_time,
        _changeovers_have_room,
        _crews_suffice,
    )
    violations = review.unread + [violation for rule in rules for violation in rule(review)]
    violations += _caps_hold(review, figures)
    if shop.objective in ("cost", "front"):
        return Verdict(figures["cost"], costs, violations, figures)
    return Verdict(figures[shop.objective], costs, violations, figures, tiebreak=figures["cost"])


def _at(review: Review, placement: Placement, rule: str, words: str) -> Violation:
    return Violation(rule, f"{review.name(placement)} {words}", "schedule", placement.row)


def _all_work_is_done(review: Review) -> Iterator[Violation]:
    shop, length = review.shop, review.clock.length
    for index, pieces in enumerate(review.pieces):
        if not pieces:
            yield Violation("duration", f"{operation_name(shop, index)} is not in the plan")
        elif shop.preemption:
            needs, gets = pieces[0].mode.duration, sum(piece.end - piece.start for piece in pieces)
            if gets != needs:
                yield _at(
                    review, pieces[0], "duration", f"needs {length(needs)} of work and gets {length(gets)}"
                )
        elif len(pieces) > 1:
            yield _at(review, pieces[1], "preemption", f"has {len(pieces)} rows, and preemption is off")


def _work_takes_its_time(review: Review) -> Iterator[Violation]:
    shop = review.shop
    for placement in review.placements:
        start, end, index, mode, _ = placement
        is_whole = not shop.preemption and len(review.pieces[index]) == 1
        rota, downtime = review.rota(mode), shop.machines[mode.machine].downtime
        duration = mode.duration if is_whole else max(1, rota.worked(start, end))
        if fault := timing_fault(review.clock, rota, (start, end), duration, mode.can_pause, downtime):
            yield _at(review, placement, *fault)


def _steps_keep_their_order(review: Review) -> Iterator[Violation]:
    moment = review.clock.moment
    for job in review.shop.jobs:
        placed = [pieces for index in job.operations if (pieces := review.pieces[index])]
        for (*_, before), (after, *_) in pairwise(placed):
            if after.start < before.end:
                words = f"before {review.name(before)} ends at {moment(before.end)}"
                yield _at(review, after, "order", f"starts at {moment(after.start)}, {words}")
            elif after.start < (ready := before.end + before.mode.wait):
                words = f"but must wait after {review.name(before)} until {moment(ready)}"
                yield _at(review, after, "wait", f"starts at {moment(after.start)}, {words}")


def _jobs_keep_their_times(review: Review) -> Iterator[Violation]:
    shop, moment = review.shop, review.clock.moment
    for index, outcome in review.outcomes.items():
        job = shop.jobs[index]
        faults = []
        if outcome.start < job.release:
            faults.append(("release", f"before its release at {moment(job.release)}"))
        for other in job.after:
            if other in review.outcomes and outcome.start < (ends := review.outcomes[other].end):
                faults.append(("after", f"before {shop.jobs[other].name} ends at {moment(ends)}"))
        is_past = job.deadline is not None and outcome.end > job.deadline
        if not faults and not is_past:
            continue
        placed = [piece for index in job.operations for piece in review.pieces[index]]
        for rule, words in faults:
            yield _at(review, placed[0], rule, f"starts at {moment(outcome.start)}, {words}")
        if is_past and job.deadline is not None:
            words = f"ends at {moment(outcome.end)}, past its deadline at {moment(job.deadline)}"
            yield _at(review, placed[-1], "deadline", words)


def _one_at_a_time(review: Review) -> Iterator[Violation]:
    shop, moment = review.shop, review.clock.moment
    for machine, turns in zip(shop.machines, review.turns, strict=True):
        name, holder = machine.name if shop.has_machines else "the machine", None
        for placement, free_from, _, _ in turns:
            if holder is not None and placement.start < free_from:
                words = f"while {review.name(holder)} holds {name} until {moment(free_from)}"
                yield _at(review, placement, "overlap", f"starts at {moment(placement.start)}, {words}")
            if placement.end > free_from:
                holder = placement
            is_running = shop.operations[placement.operation].running
            if is_running and free_from and placement is review.pieces[placement.operation][0]:
                words = f"is on {name} now, so it goes before {review.name(turns[0].placement)}"
                yield _at(review, placement, "progress", words)


def _changeovers_have_room(review: Review) -> Iterator[Violation]:
    shop, length = review.shop, review.clock.length
    for machine, turns in zip(shop.machines, review.turns, strict=True):
        rota, stopped = review.rotas.of(machine.calendar), None
        for placement, free_from, family, changeover in turns:
            if not changeover.time or placement.start < free_from:
                continue
            room = rota.worked(free_from, placement.start)
            if first_overlap(machine.downtime, free_from, placement.start):
                stopped = stopped or Cover(rota, machine.downtime)
                room -= stopped.worked(free_from, placement.start)
            if room < changeover.time and family is not None:
                needs = f"needs a changeover of {length(changeover.time)} from {shop.families[family]}"
                yield _at(
                    review, placement, "changeover", f"{needs}, and {machine.name} has {length(room)} for it"
                )


def _crews_suffice(review: Review) -> Iterator[Violation]:
    uses = defaultdict(list)
    for placement in review.placements if review.shop.crews else ():
        start, end, _, mode, row = placement
        # A row that is far too long is at fault already, and could span any number of shifts.
        if mode.crew is not None and (rota := review.rota(mode)).worked(start, end) <= mode.duration:
            uses[mode.crew].append(CrewUse(review.name(placement), start, end, rota, mode.people, row))
    for crew, own in uses.items():
        for row, message in crew_faults(review.clock, review.shop.crews[crew], own):
            yield Violation("crew", message, "schedule", row)


def _caps_hold(review: Review, figures: dict[str, float]) -> Iterator[Violation]:
    shop, moment = review.shop, review.clock.moment
    if shop.horizon is not None:
        for placement in review.placements:
            if placement.end > shop.horizon:
                words = f"runs until {moment(placement.end)}, past the horizon at {moment(shop.horizon)}"
                yield _at(review, placement, "horizon", words)
    if shop.max_makespan is not None and review.makespan > shop.max_makespan:
        ends, cap = moment(review.makespan), moment(shop.max_makespan)
        yield Violation("max_makespan", f"the last job ends at {ends}, and max_makespan is {cap}")
    if shop.max_cost is not None and figures["cost"] > budget(shop.max_cost):
        cost, cap = show_number(figures["cost"]), show_number(shop.max_cost)
        yield Violation("max_cost", f"the plan costs {cost}, and max_cost is {cap}")
    if shop.max_off_time is not None and figures["off_time"] > shop.max_off_time:
        off = counted(figures["off_time"], "job ends", "jobs end")
        yield Violation("max_off_time", f"{off} early or late, and max_off_time is {shop.max_off_time}")
