"""Random lines whose stations are loaded to about 95%."""

import numpy as np

from shopwright.tables.faults import InputError
from shopwright.tables.schema import Data, Row

_CYCLE = 100
_RATIOS = ((1, 2), (2, 3), (1, 3), (2, 5), (1, 5))


def generate(
    seed: int,
    units: int = 60,
    models: int = 6,
    stations: int = 10,
    orders: int = 3,
    rules: int = 0,
    colours: int = 0,
    previous: int = 0,
) -> Data:
    if max(models, orders) > units:
        raise InputError(f"{units:,} units are too few for {models:,} models and {orders:,} orders.")
    if colours > models:
        raise InputError(f"{models:,} models are too few for {colours:,} colours.")
    random = np.random.default_rng(seed)
    lots = max(models, orders)
    sizes = 1 + random.multinomial(units - lots, random.dirichlet(np.full(lots, 6.0)))
    shares = np.bincount(np.arange(lots) % models, sizes) / units
    lengths = random.integers(120, 151, stations)
    times = random.uniform(60, 135, (models, stations))
    times = np.minimum(times * random.uniform(90, 100, stations) / (shares @ times), lengths).round()
    about = f"Generated from seed {seed}: {units} units of {models} models on {stations} stations."
    tables = {
        "stations": [{"station": f"S{at + 1}", "length": int(length)} for at, length in enumerate(lengths)],
        "times": [
            {"model": f"M{model + 1}", "station": f"S{station + 1}", "time": int(time)}
            for (model, station), time in np.ndenumerate(times)
        ],
        "demand": [
            {"model": f"M{lot % models + 1}", "quantity": int(size)}
            | ({"order": f"O{lot % orders + 1}"} if orders else {})
            for lot, size in enumerate(sizes)
        ],
        "orders": _orders(random, orders, units, int(lengths.sum())),
        **_rules(random, rules, shares, 200 if stations else 1),
        "colours": [
            {"model": f"M{model + 1}", "colour": f"C{model % colours + 1}"}
            for model in range(models)
            if colours
        ],
        "previous": [
            {"position": place, "model": f"M{model + 1}"}
            for place, model in enumerate(random.choice(models, previous, p=shares), 1)
        ],
    }
    settings = {
        "problem": "sequence",
        "about": about,
        "cycle_time": _CYCLE,
        "utility_cost": 10,
        "idle_cost": 2,
    }
    if colours:
        commonest = int(np.bincount(np.arange(lots) % models % colours, sizes).max())
        # Long enough for the other units to part the runs of the commonest colour, after any yesterday.
        longest = -(-commonest // (units - commonest)) if commonest < units else units + previous
        settings |= {"colour_change_cost": 100 if stations else 1, "max_colour_run": max(10, longest)}
    if previous:
        settings["open_end"] = True
    return {"settings": settings} | {name: rows for name, rows in tables.items() if rows}


def _orders(random: np.random.Generator, orders: int, units: int, transit: int) -> list[Row]:
    """Windows spread over the second half of the sequence."""
    ends = [round(units * (1 + (order + 1) / orders) / 2) * _CYCLE + transit for order in range(orders)]
    return [
        {
            "order": f"O{order + 1}",
            "earliest": max(end - 3 * _CYCLE, 0),
            "latest": end - _CYCLE,
            "earliness_cost": int(random.integers(1, 4)),
            "tardiness_cost": int(random.integers(2, 7)),
        }
        for order, end in enumerate(ends)
    ]


def _rules(random: np.random.Generator, count: int, shares: np.ndarray, cost: int) -> dict[str, list[Row]]:
    """Each option goes to as many models as fit in 90% of what its rule allows, and to one at least."""
    rules, options = [], []
    for index in range(count):
        (at_most, window), option = _RATIOS[index % len(_RATIOS)], f"P{index + 1}"
        rules.append({"option": option, "at_most": at_most, "window": window, "cost": cost})
        models = random.permutation(len(shares))
        fitting = max(1, int((shares[models].cumsum() <= 0.9 * at_most / window).sum()))
        options += [{"model": f"M{model + 1}", "option": option} for model in sorted(models[:fitting])]
    return {"rules": rules, "options": options}
