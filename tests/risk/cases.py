"""Small problems with known answers, and random ones with a plan."""

import random
from itertools import islice

import shopwright
from shopwright.planners.jit.shop.translation import Translation
from shopwright.planners.overhaul.depot.first import first_plans
from shopwright.planners.overhaul.depot.kept import Kept
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.translation import Translation as DepotTranslation
from shopwright.risk.draws import Draws
from shopwright.risk.uncertainty import Uncertainty
from shopwright.scheduling.first import first_schedules
from tests.planners.overhaul.depot.depots import random_depot
from tests.scheduling.shops import random_shop

HALF_TO_HALF_MORE = {"distribution": "uniform", "low": 0.5, "high": 1.5}
AT_ONCE = {"schedule": [{"job": "J1", "start": 0, "end": 100}]}


def lognormal(what, spread=0.3, **cells):
    return {"what": what, "distribution": "lognormal", "spread": spread} | cells


def one_job(factor=HALF_TO_HALF_MORE, **cells):
    return {
        "settings": {"problem": "jit"},
        "jobs": [{"job": "J1", "duration": 100, "due": 100, "tardiness_cost": 1} | cells],
        "uncertainty": [{"what": "jobs.duration"} | factor] if factor else [],
    }


def failing(data, mtbf=200, mttr=30):
    return data | {"machines": [{"machine": "Press", "mtbf": mtbf, "mttr": mttr}]}


def draws_of(problem, runs):
    return Draws(Uncertainty(problem._tables, problem._uncertain), 0, runs)


def runs_of(problem, plan, runs):
    draws = draws_of(problem, runs)
    return problem._planner.risk.carry_out(problem._model, plan, draws.uncertainty).run(draws)


def planned_shop(seed, operations=14, **options):
    data = random_shop(seed, operations, limits=False, **options)
    try:
        translation = Translation(shopwright.read(data)._model)
    except shopwright.InputError:  # a step fits no shift
        return planned_shop(seed + 1_000, operations, **options)
    return data, translation.to_plan(next(first_schedules(translation.instance)))


def planned_depots(count):
    """With every rule of a depot."""
    for seed in range(count):
        data = random_depot(seed, tasks=7, horizon=60)
        try:
            problem = shopwright.read(data)
        except shopwright.InputError:
            continue
        if isinstance(problem._model, Depot):
            translation = DepotTranslation(problem._model, Kept())
            plans = (translation.to_plan(each) for each in first_plans(translation) if not each.overrun)
            yield from ((data, plan) for plan in islice(plans, 1))


def planned_depot(seed):
    """Tasks follow one another with some slack, and each need has a lot that comes just in time or sooner."""
    rng = random.Random(seed)
    bays = {"Hangar": 2, "Engine": 1}
    parts = [
        {
            "part": name,
            "holding_cost": 0.5,
            "order_cost": 7,
            "lead_time": rng.randint(1, 6),
            "initial_stock": stock,
        }
        for name, stock in (("seal", rng.randint(0, 2)), ("blade", 0))
    ]
    free = {shop: [0] * count for shop, count in bays.items()}
    stock = {part["part"]: part["initial_stock"] for part in parts}
    products, tasks, needs, schedule, lots = [], [], [], [], {}
    for product in ("H1", "H2", "H3", "H4"):
        products.append({"product": product, "weight": rng.randint(1, 3), "due": 25, "tardiness_cost": 4})
        ready = 6
        for step in range(3):
            shop, named = rng.choice(list(bays)), {"product": product, "task": f"T{step}"}
            times = {"duration": rng.randint(1, 5), "setup": rng.randint(0, 1)}
            tasks.append(named | times | {"shop": shop, "after": f"T{step - 1}" if step else None})
            start = max(ready, min(free[shop])) + rng.randint(0, 1)
            ready = free[shop][free[shop].index(min(free[shop]))] = start + sum(times.values())
            schedule.append(named | {"shop": shop, "start": start})
            needs += [named | {"shop": shop, "part": rng.choice(list(stock)), "quantity": 2}] * (step > 0)
    starts = {(row["product"], row["task"]): row["start"] for row in schedule}
    for need in sorted(needs, key=lambda need: starts[need["product"], need["task"]]):
        part, lacking = need["part"], max(0, 2 - stock[need["part"]])
        stock[part] += lacking - 2
        key = (part, max(6, starts[need["product"], need["task"]] - rng.randint(0, 2)))
        lots[key] = lots.get(key, 0) + lacking
    data = {
        "settings": {"problem": "overhaul", "supplier_limited": False},
        "products": products,
        "tasks": tasks,
    }
    data |= {"shops": [{"shop": shop, "bays": count} for shop, count in bays.items()]}
    orders = [
        {"part": part, "time": time, "quantity": units} for (part, time), units in lots.items() if units
    ]
    return data | {"parts": parts, "needs": needs}, {"schedule": schedule, "orders": orders}
