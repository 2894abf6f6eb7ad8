"""A shop's schedule as people read it: how each job fares and why, the load, and the dispatch lists."""

from collections import Counter

from shopwright.engine.planner import Description
from shopwright.planners.jit.shop.alone import soonest_ends
from shopwright.planners.jit.shop.check import Review, Turn
from shopwright.planners.jit.shop.problem import Shop
from shopwright.planners.jit.shop.schedule import as_plan
from shopwright.shopfloor.dispatch import dispatch_lists
from shopwright.shopfloor.lanes import Lane, Work
from shopwright.shopfloor.lateness import Hold, Link, lateness_highlight, why_late
from shopwright.shopfloor.load import bottleneck_highlight, load_by_week
from shopwright.tables.collector import collector_paused
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted

_MOST_LINKS = 200  # of the jobs that a late one came after


class Floor:
    """A checked plan's lanes, and the work that each of its rows stands for."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self.review = review = Review(shop, plan)
        self.turns = {turn.placement.row: turn for turns in review.turns for turn in turns}
        self.works = {row: self._work(turn) for row, turn in self.turns.items()}
        self.lanes = [
            Lane(
                machine.name,
                review.rotas.of(machine.calendar),
                machine.downtime,
                (self.works[turn.placement.row] for turn in turns),
            )
            for machine, turns in zip(shop.machines, review.turns, strict=True)
        ]

    def _work(self, turn: Turn) -> Work:
        shop, (start, end, index, mode, _) = self.review.shop, turn.placement
        operation = shop.operations[index]
        return Work(
            start=start,
            end=end,
            owner=shop.jobs[operation.job].name,
            name=f"step {operation.step:.12g}" if shop.has_steps else "",
            rota=self.review.rota(mode),
            can_pause=mode.can_pause,
            crew=None if mode.crew is None else shop.crews[mode.crew].name,
            changeover=turn.changeover.time,
        )


@collector_paused()
def describe(shop: Shop, plan: Plan) -> Description:
    floor = Floor(shop, plan)
    clock, completions, late = floor.review.clock, _completions(floor.review), _why_late(floor)
    tables = {
        "schedule": _schedule(floor),
        "completions": completions,
        "why_late": late,
        "load": load_by_week(clock, floor.lanes, shop.calendars, "machine"),
        "dispatch": _dispatch(floor),
    }
    return Description(tables, _highlights(floor, completions, late) if completions else [])


def _schedule(floor: Floor) -> list[Row]:
    shop, time, placements = floor.review.shop, floor.review.clock.time, floor.review.placements
    rows = as_plan(shop, ((each.operation, each.mode.machine, each.start, each.end) for each in placements))
    for row, placement in zip(rows["schedule"], placements, strict=True):
        work = floor.works[placement.row]
        row["length"] = time(work.rota.worked(work.start, work.end))
        if shop.tables["changeovers"]:
            row["changeover"] = time(work.changeover)
    return rows["schedule"]


def status_of(due: int | None, lateness: int) -> str:
    return "not due" if due is None else "late" if lateness > 0 else "early" if lateness < 0 else "on time"


def _completions(review: Review) -> list[Row]:
    shop, time = review.shop, review.clock.time
    return [
        {
            "job": job.name,
            "start": time(outcome.start),
            "end": time(outcome.end),
            "due": None if job.due is None else time(job.due),
            "status": status_of(job.due, outcome.lateness),
            "early_by": time(max(0, -outcome.lateness)),
            "late_by": time(max(0, outcome.lateness)),
            **({"interruptions": outcome.pieces - 1} if shop.preemption else {}),
            "cost": sum(outcome.costs.values()),
        }
        for index, outcome in sorted(review.outcomes.items(), key=lambda item: item[1].end)
        for job in [shop.jobs[index]]
    ]


def _why_late(floor: Floor) -> list[Row]:
    review, shop = floor.review, floor.review.shop
    late = sorted(
        (-outcome.lateness, index) for index, outcome in review.outcomes.items() if outcome.lateness > 0
    )
    soonest, rows = soonest_ends(shop, (index for _, index in late)), []
    for _, index in late:
        job, (chain, released) = shop.jobs[index], _chain(floor, index)
        assert job.due is not None
        rows.append({"job": job.name} | why_late(review.clock, chain, released, job.due, int(soonest[index])))
    return rows


def _chain(floor: Floor, index: int) -> tuple[list[Link], int]:
    """A job's work behind that of the job which it waited for longest, and when the first was released."""
    review, shop, chain = floor.review, floor.review.shop, list[Link]()
    while True:
        job, holds, own = shop.jobs[index], list[Hold](), []
        for placement in (piece for operation in job.operations for piece in review.pieces[operation]):
            own.append(Link(floor.lanes[placement.mode.machine], floor.works[placement.row], holds))
            wait = placement.mode.wait
            holds = (
                [Hold(placement.end + wait, "waits between steps", "as the step before requires")]
                if wait
                else []
            )
        chain = own + chain
        last = max(job.after, key=lambda other: review.outcomes[other].end, default=None)
        if last is None or review.outcomes[last].end <= job.release:
            return chain, job.release
        if len(chain) > _MOST_LINKS:
            hold = Hold(review.outcomes[last].end, "earlier jobs", f"for {shop.jobs[last].name}")
            return [chain[0]._replace(holds=[hold]), *chain[1:]], job.release
        index = last


def _dispatch(floor: Floor) -> list[Row]:
    shop, clock = floor.review.shop, floor.review.clock
    rows = {row["job"]: row for row in shop.tables["jobs"]}
    shown = [name for name in ("product", "quantity", "family") if any(row[name] for row in rows.values())]
    dues = [None if job.due is None else clock.moment(job.due) for job in shop.jobs]
    placed = {id(work): floor.turns[row].placement for row, work in floor.works.items()}

    def about(work: Work) -> Row:
        _, _, index, mode, _ = placed[id(work)]
        operation = shop.operations[index]
        job = shop.jobs[operation.job]
        cells: Row = {"job": job.name, **({"step": operation.step} if shop.has_steps else {})}
        cells |= {name: rows[job.name][name] for name in shown}
        if shop.crews:
            cells["crew"] = work.crew if mode.people < 2 else f"{work.crew} ({mode.people})"
        if shop.has_steps:
            onward = floor.review.pieces[index + 1][0] if index + 1 in job.operations else None
            cells["next"] = "finished" if onward is None else shop.machines[onward.mode.machine].name
        return cells | {"due_by": dues[operation.job]}

    return dispatch_lists(clock, floor.lanes, "machine", about)


def _highlights(floor: Floor, completions: list[Row], late: list[Row]) -> list[str]:
    review, clock = floor.review, floor.review.clock
    status = Counter(row["status"] for row in completions)
    ends = f"ends at {clock.moment(review.makespan)}."
    if due := len(completions) - status["not due"]:
        jobs = counted(due, "job") + " with a due time" * bool(status["not due"])
        in_time = counted(due - status["late"], "is", "are")
        lines = [f"Of {jobs}, {in_time} ready in time and {status['late']:,} late. The last job {ends}"]
    else:
        lines = [f"The last of {counted(len(completions), 'job')} {ends}"]
    if late:
        longest = clock.length(review.shop.tables.steps(late[0]["late_by"]))
        lines.append(f"The longest delay is that of {late[0]['job']}: {longest}.")
    lines += lateness_highlight(late, "job") + bottleneck_highlight(floor.lanes)
    if changes := [turn.changeover.time for turn in floor.turns.values() if any(turn.changeover)]:
        lines.append(
            f"{counted(len(changes), 'changeover takes', 'changeovers take')} {clock.length(sum(changes))}."
        )
    return lines
