"""Schedules against the checker, and against a simulation that goes from event to event."""

import random
from statistics import mean, stdev

import pytest
from pytest import approx

import shopwright
from shopwright._library.checking import read_plan
from shopwright.planners.jit.shop.check import Review
from shopwright.planners.overhaul.depot.bays import Floor
from tests.risk import events
from tests.risk.cases import draws_of, lognormal, planned_depot, planned_depots, planned_shop, runs_of
from tests.support import solved


def assert_as_checked(data, plan):
    found, verdict = shopwright.simulate(data, plan, 3, workers=1), shopwright.check(data, plan)
    assert found.objective == approx(
        dict.fromkeys(found.objective, verdict.objective) | {"error": 0}, rel=1e-10
    )
    assert found.costs == approx(verdict.costs)
    assert all(row["p10"] == row["p90"] == approx(row["planned"]) for row in found.on_time)
    assert any("Nothing is uncertain" in notice for notice in found.notices)


def test_with_nothing_uncertain_a_shop_costs_what_check_says():
    for seed in range(40):
        objective = ("cost", "cost", "makespan", "off_time")[seed % 4]
        assert_as_checked(*planned_shop(seed, objective=objective, money=10.0 ** (seed % 3 * 4 - 4)))


def test_with_nothing_uncertain_a_depot_costs_what_check_says():
    cases = list(planned_depots(80))
    assert len(cases) > 30
    for data, plan in cases:
        assert_as_checked(data, plan)


@pytest.mark.parametrize(
    ("kind", "name"),
    [(kind, name) for kind in ("jit", "overhaul") for name in shopwright.example(kind)._planner.examples],
)
def test_with_nothing_uncertain_an_example_costs_what_check_says(kind, name):
    result = solved(shopwright.example(kind, name), 0.3)
    assert_as_checked(result.problem, result)


def shop_by_events(problem, plan, factors, rng=None):
    """The cost, and each job's end."""
    shop, rows = problem._model, problem._tables["operations"]
    review, works, stations = Review(shop, plan), {}, []
    for machine, row, turns in zip(shop.machines, problem._tables["machines"], review.turns, strict=True):
        hours = list(review.rotas.of(machine.calendar).stretches(0, 900))
        for first, last in machine.downtime:
            cut = [(start, min(end, first)) for start, end in hours] + [
                (max(start, last), end) for start, end in hours
            ]
            hours = sorted(each for each in cut if each[0] < each[1])
        stations.append(events.Station([], hours, machine.downtime, row["mtbf"], row["mttr"]))
        for (start, _, index, mode, _), _, _, changeover in turns:
            own = shop.operations[index]
            (cell,) = (
                at
                for at, each in enumerate(rows)
                if (each["job"], each["step"]) == (shop.jobs[own.job].name, own.step)
                and each["machine"] in (machine.name, machine.group)
            )
            drawn = mode.duration * factors[cell]
            works[index] = events.Work(
                start, mode.duration, drawn, [], mode.wait, changeover.time, mode.can_pause
            )
            stations[-1].queue.append(works[index])
    for job in shop.jobs:
        works[job.operations[0]].after = [works[shop.jobs[other].operations[-1]] for other in job.after]
        for index in job.operations[1:]:
            works[index].after = [works[index - 1]]
    events.carry_out(stations, rng)
    cost = sum(turn.changeover.cost for turns in review.turns for turn in turns)
    ends = [works[job.operations[-1]].end for job in shop.jobs]
    for job, end in zip(shop.jobs, ends, strict=True):
        own = [works[index] for index in job.operations]
        cost += job.wip_cost * max(0, end - own[0].began - sum(work.drawn for work in own))
        if job.due is not None:
            cost += job.early_fee * (end < job.due) + job.late_fee * (end > job.due)
        for each, time in ((job, end), *((shop.operations[at], works[at].end) for at in job.operations)):
            if each.due is not None:
                cost += each.earliness_cost * max(0, each.due - time) + each.tardiness_cost * max(
                    0, time - each.due
                )
    return cost, ends


def shops_without_crews(count):
    cases = (planned_shop(seed) for seed in range(count))
    uncertainty = {"uncertainty": [lognormal("operations.duration", 0.6)]}
    return [(data | uncertainty, plan) for data, plan in cases if "crews" not in data]


def test_each_run_of_a_shop_is_as_event_by_event():
    for data, plan in shops_without_crews(36):
        problem = shopwright.read(data)
        runs = runs_of(problem, plan, 5)
        for run, factors in enumerate(draws_of(problem, 5).factors("operations", "duration")):
            cost, ends = shop_by_events(problem, plan, factors)
            assert (runs.objective[run], *runs.times[run]) == approx((cost, *ends))


def test_breakdowns_cost_what_they_do_event_by_event():
    rng = random.Random(1)
    for data, plan in shops_without_crews(6)[:1]:
        machines = [row | {"mtbf": 6, "mttr": 2} for row in data["machines"]]
        problem = shopwright.read(data | {"machines": machines, "uncertainty": []})
        costs = [shop_by_events(problem, plan, [1] * len(data["operations"]), rng)[0] for _ in range(400)]
        found = shopwright.simulate(problem, plan, workers=1)
        assert found.objective["mean"] == approx(mean(costs), abs=4 * stdev(costs) / 20)
        assert found.objective["mean"] > found.planned + 8 * stdev(costs) / 20


def test_each_run_of_a_depot_is_as_event_by_event():
    for seed in range(15):
        data, plan = planned_depot(seed)
        uncertainty = [lognormal(what, 0.6) for what in ("tasks.duration", "tasks.setup", "parts.lead_time")]
        problem = shopwright.read(data | {"uncertainty": uncertainty})
        plan, draws = read_plan(problem, plan), draws_of(problem, 5)
        runs = runs_of(problem, plan, 5)
        factors = [draws.factors(*row["what"].split(".")) for row in uncertainty]
        for run in range(5):
            assert runs.objective[run] == approx(
                depot_by_events(problem._model, plan, *(f[run] for f in factors))
            )


def depot_by_events(depot, plan, durations, setups, leads):
    floor, works, stations = Floor(depot, plan), {}, {}
    units = [[0] * part.stock for part in depot.parts]  # when each comes
    for time, part, quantity in floor.lots:
        units[part] += [time + depot.parts[part].lead_time * (leads[part] - 1)] * quantity
    units, taken = [sorted(each, reverse=True) for each in units], []
    for index in floor.in_order:
        task = depot.tasks[index]
        setup = task.setup * setups[task.row]
        work = events.Work(floor.spans[index].start, 1, setup + task.duration * durations[task.row])
        work.after, works[index] = [works[other] for other in task.after], work
        for _, part, quantity in (depot.needs[need] for need in task.needs):
            taken += [(part, units[part].pop(), work, setup) for _ in range(quantity)]
            work.parts_at = max(work.parts_at, taken[-1][1])
        stations.setdefault((task.shop, floor.bays[index]), events.Station([])).queue.append(work)
    events.carry_out(list(stations.values()))
    cost = sum(
        depot.parts[part].holding_cost * (work.began + setup - came) for part, came, work, setup in taken
    )
    for product in depot.products:
        end = max(works[task].end for task in product.tasks)
        cost += product.weight * end + product.tardiness_cost * max(0, end - product.due)
    return cost + sum(depot.parts[lot.part].order_cost for lot in floor.lots)
