"""The default method. Every worker searches for plans; the lead also bounds and proves."""

import itertools

from shopwright.engine.search import Search
from shopwright.planners.jit.archive import Archive
from shopwright.planners.jit.first import first_schedule, lower_bounds
from shopwright.planners.jit.locks import locked_machine
from shopwright.planners.jit.outline import from_outline, timely_outline
from shopwright.planners.jit.problem import JustInTime

_MOST_EFFORT = 12


def auto(model: JustInTime, search: Search) -> None:
    archive = opening(model, search)
    if archive is None or not search.running:
        return
    if search.lead:
        _search_and_prove(archive)
    else:
        _search_only(archive)
    if search.goal.front:
        archive.offer_front()


def opening(model: JustInTime, search: Search) -> Archive | None:
    """Offer a first plan and a first bound. None if that settles the problem."""
    if not model.tables["jobs"]:
        _offer_empty_plan(search)
        return None
    machine = locked_machine(model, search.locks)
    first = None if machine is None else first_schedule(machine)
    if machine is None or first is None:
        search.infeasible()
        return None
    least = lower_bounds(machine)
    if any(bound > cap for bound, cap in zip(least, machine.caps, strict=True)):
        search.infeasible()
        return None
    archive = Archive(machine, search, first)
    archive.add(first)
    for floats in (False, True) if len(first.pieces) else ():  # at one cost, whole jobs are kept
        archive.add(from_outline(machine, timely_outline(machine, floats)))
    if search.start:
        archive.add(machine.from_plan(search.start))
    if model.objective != "front":
        bound = getattr(least, model.objective)
        search.bound(model.tables.time(bound) if model.objective == "makespan" else bound)
    return archive


def _offer_empty_plan(search: Search) -> None:
    if search.locks["schedule"]:
        search.infeasible()
    elif search.goal.front:
        search.offer_front([{"schedule": []}], complete=True)
    else:
        search.offer({"schedule": []})
        search.bound(0)


def _search_and_prove(archive: Archive) -> None:
    from shopwright.planners.jit.bound.proof import Prover
    from shopwright.planners.jit.search.improve import Improver

    search, improver, prover = archive.search, Improver(archive), Prover(archive)
    for turn in itertools.count():
        effort = min(turn, _MOST_EFFORT)
        searching = effort if search.workers == 1 or search.goal.front else (effort + 1) // 2
        improver.explore(searching)
        if not search.running:
            return
        if prover.advance(effort):
            break
        improver.polish(searching)
    if archive.best is None:
        search.infeasible()
    elif search.goal.front:
        archive.offer_front(complete=True)
    elif archive.machine.model.objective == "cost":
        search.bound(archive.best.cost)


def _search_only(archive: Archive) -> None:
    from shopwright.planners.jit.search.improve import Improver

    search, improver = archive.search, Improver(archive)
    for turn in itertools.count(1):
        effort = min(turn, _MOST_EFFORT)
        improver.explore(effort)
        if not search.running:
            return
        improver.polish(effort)
