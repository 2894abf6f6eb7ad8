"""Tiny order books with awkward figures, and a brute force that leaves all rules and prices to `check`."""

import itertools
import random
from collections import Counter

import shopwright
from tests.planners.promise.books import SOURCES, row

LOADS = (0.333333, 0.666667, 0.6666667, 0.166667, 0.1666667, 0.833333, 1.3333333, 0.5, 1, 0.1, 0.123457)
ROOMS = (0, 0.333333, 0.666667, 1, 1, 1.333333, 1.5, 2, 2)
# Serving more units never mends any other rule.
MENDABLE = {"committed", "whole", "limit"}


def awkward_book(seed, early=False, late=False, limits=False, line=False):
    """At most four units, in any currency."""
    draw = random.Random(seed)
    currency, periods = draw.choice((1, 1, 1e-7, 1e9, 1 / 3)), draw.randint(1 + early + 2 * late, 3 + late)

    def money(low, high, share=1):
        return draw.randint(low, high) * currency if draw.random() < share else None

    units = Counter((draw.choice("XYZ"), draw.choice("ab")) for _ in range(draw.choice((1, 3, 4, 4))))
    flags = {"priority": 0.3, "accepts_surcharge": 0.8, "accepts_late": 0.8, "whole": 0.4, "committed": 0.25}
    data = {
        "settings": {"problem": "promise", "periods": periods, "max_early": early * draw.randint(1, 2)},
        "models": [
            {"model": name, "regular_cost": money(0, 9), "initial_stock": int(draw.random() < 0.2)}
            | {"overtime_cost": money(3, 12, 0.8), "subcontract_cost": money(5, 15, 0.4)}
            | {"holding_cost": money(0, 4, early)}
            for name in "ab"
        ],
        "stations": [
            {"station": "s", "period": period, "regular_capacity": draw.choice(ROOMS), "length": 1}
            | {"overtime_capacity": draw.choice(ROOMS[:4]), "subcontract_capacity": draw.choice(ROOMS[:4])}
            for period in range(1, periods + 1)
        ],
        "times": [{"model": name, "station": "s", "time": draw.choice(LOADS)} for name in "ab"],
        "orders": [
            {"order": name, "period": draw.randint(1, periods - late)}
            | {flag: draw.random() < share for flag, share in flags.items()}
            | {
                "max_work": draw.choice((None, None, *ROOMS[3:6])),
                "max_late": draw.randint(0, 3) if late else 1,
            }
            for name in sorted({order for order, _ in units})
        ],
        "lines": [
            {"order": order, "model": model, "quantity": count, "price": money(5, 25)}
            | {"late_price": money(5, 22, 0.6), "late_cost": money(0, 5, late)}
            | {"surcharge": money(0, 6, 0.5), "lost_cost": money(0, 9, 0.3)}
            for (order, model), count in units.items()
        ],
        "materials": [{"material": "m", "cost": money(0, 3), "holding_cost": money(0, 3, 0.5)}],
        "usage": [{"model": name, "material": "m", "quantity": draw.choice(LOADS)} for name in "ab"],
        "receipts": [
            {"material": "m", "period": period, "quantity": draw.choice(ROOMS)}
            for period in range(1, periods + 1)
        ],
    }
    if line:
        data["settings"] |= {"cycle_time": 0.5, "utility_cost": currency}
    if limits:
        data["limits"] = [_limit(draw, name, line, money(1, 12, 0.4)) for name in "PQ"[: draw.randint(1, 2)]]
    return data


def _limit(draw, name, line, cost):
    on_line = line and draw.random() < 0.5
    wheres = (None, "period=1") if on_line else (None, "source=regular", "source=overtime|stock", "made=1")
    pers = (None, "period", "order", "model") + (() if on_line else ("made", "source"))
    floor = draw.random() < 0.3
    return {
        "limit": name,
        "table": "sequence" if on_line else "production",
        "where": draw.choice(wheres),
        "times": draw.choice((None, None, 0.666667, "models.initial_stock", "lines.quantity")),
        "per": None if floor else draw.choice(pers),
        "at_least" if floor else "at_most": draw.randint(1, 2),
        "cost": cost,
    }


def checker(data):
    problem = shopwright.read(data)
    return lambda rows: problem._planner.check(problem._model, {"production": rows})


def single_units(data, check):
    """For each line, a row of one unit in every way that breaks nothing by itself."""
    periods = range(1, data["settings"]["periods"] + 1)
    timings = list(itertools.combinations_with_replacement(periods, 2))
    for line in data["lines"]:
        rows = [
            row(1, source, period, line["order"], line["model"], made=made)
            for source in SOURCES
            for made, period in timings
        ]
        yield line, [each for each in rows if _may_lead_to_a_plan(check([each]))]


def every_plan(data):
    """Each feasible plan's rows, with its profit."""
    check, plans = checker(data), [[]]
    for line, units in single_units(data, check):
        choices = [
            [units[way] | {"quantity": count} for way, count in Counter(ways).items()]
            for size in range(line["quantity"] + 1)
            for ways in itertools.combinations_with_replacement(range(len(units)), size)
        ]
        priced = [(rows + more, check(rows + more)) for rows in plans for more in choices]
        plans = [rows for rows, verdict in priced if _may_lead_to_a_plan(verdict)]
    return [(rows, verdict.objective) for rows, verdict in priced if verdict.feasible]


def _may_lead_to_a_plan(verdict):
    return all(violation.rule in MENDABLE for violation in verdict.violations)
