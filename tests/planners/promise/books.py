"""Small order books, and a brute force that prices them by its own reading of the rules."""

import itertools
import random
from collections import Counter

SOURCES = ("regular", "overtime", "subcontract", "stock")


def book(**changes):
    """One order for 5 vans at 100; a van costs 40 and takes 10 of the 30 that the station has.

    A dict updates the table's first row, or the settings. A list replaces the table.
    """
    data = {
        "settings": {"problem": "promise"},
        "models": [{"model": "van", "regular_cost": 40}],
        "stations": [{"station": "paint", "regular_capacity": 30}],
        "times": [{"model": "van", "station": "paint", "time": 10}],
        "orders": [{"order": "A", "period": 1}],
        "lines": [{"order": "A", "model": "van", "quantity": 5, "price": 100}],
    }
    return changed(data, **changes)


def changed(data, **changes):
    data = dict(data)
    for name, change in changes.items():
        if name == "settings":
            data[name] = data[name] | change
        else:
            data[name] = change if isinstance(change, list) else [data[name][0] | change, *data[name][1:]]
    return data


def rushed(**changes):
    """The order has priority, and there is room for one van in overtime and one at a subcontractor."""
    data = book(
        models={"overtime_cost": 50, "subcontract_cost": 70},
        stations={"overtime_capacity": 10, "subcontract_capacity": 10},
        orders={"priority": True},
    )
    return changed(data, **changes)


def with_steel(*receipts, **changes):
    """A van needs 2 of steel, which arrives in these amounts."""
    data = book(
        materials=[{"material": "steel"}],
        usage=[{"model": "van", "material": "steel", "quantity": 2}],
        receipts=[{"material": "steel", "period": at + 1, "quantity": n} for at, n in enumerate(receipts)],
    )
    return changed(data, **changes)


def row(quantity, source="regular", period=1, order="A", model="van", **made):
    return {"order": order, "model": model, "source": source, "period": period, **made, "quantity": quantity}


def random_book(seed):
    draw = random.Random(seed)
    models, stations, periods = ("a", "b"), ("s", "t"), draw.randint(1, 3)

    def maybe(value, share=0.6):
        return value if draw.random() < share else None

    orders = [
        {
            "order": name,
            "period": draw.randint(1, periods),
            "priority": draw.random() < 0.4,
            "accepts_surcharge": draw.random() < 0.8,
            "accepts_late": draw.random() < 0.8,
            "whole": draw.random() < 0.4,
            "committed": draw.random() < 0.2,
            "max_work": maybe(draw.randint(4, 14), 0.3),
        }
        for name in "XYZ"
    ]
    return {
        "settings": {"problem": "promise", "periods": periods},
        "models": [
            {"model": name, "regular_cost": draw.randint(0, 9), "initial_stock": draw.choice((0, 0, 1, 2))}
            | {
                "overtime_cost": maybe(draw.randint(3, 12), 0.8),
                "subcontract_cost": maybe(draw.randint(5, 15)),
            }
            for name in models
        ],
        "stations": [
            {"station": name, "period": period, "regular_capacity": draw.randint(2, 9)}
            | {"overtime_capacity": draw.randint(0, 5), "subcontract_capacity": draw.randint(0, 5)}
            for name, period in (("s", None), ("t", None), ("t", draw.randint(1, periods)))
        ],
        "times": [
            {"model": model, "station": station, "time": draw.randint(0, 7) / 2}
            | {"overtime_time": maybe(draw.randint(1, 4)), "subcontract_time": maybe(draw.randint(0, 3))}
            for model in models
            for station in stations
        ],
        "orders": orders,
        "lines": [
            {
                "order": order["order"],
                "model": model,
                "quantity": draw.randint(1, 2),
                "price": draw.randint(5, 25),
            }
            | {"late_price": maybe(draw.randint(5, 20)), "surcharge": draw.choice((0, 2, 6))}
            | {"lost_cost": draw.choice((0, 0, 3.5))}
            for order in orders
            for model in draw.sample(models, draw.randint(1, 2))
        ],
        "materials": [
            {"material": "m", "cost": draw.randint(0, 3), "holding_cost": draw.choice((0, 0.25, 1))}
        ],
        "usage": [
            {"model": model, "material": "m", "quantity": draw.choice((0.5, 1, 2))} for model in models
        ],
        "receipts": [
            {"material": "m", "period": at + 1, "quantity": draw.randint(1, 7)} for at in range(periods)
        ],
    }


def brute_force(data, keeps=lambda rows: True):
    """The best profit of a `random_book` among the plans that `keeps` accepts, or None."""
    choices = [list(_ways_to_serve(data, order)) for order in data["orders"]]
    best = None

    def extend(rows, earned, depth):
        nonlocal best
        holding = _holding(data, rows)
        if holding is None or not _fits(data, rows):
            return
        if depth < len(choices):
            for more, gain in choices[depth]:
                extend(rows + more, earned + gain, depth + 1)
        elif (best is None or earned - holding > best) and keeps(rows):
            best = earned - holding

    extend([], 0, 0)
    return best


def _ways_to_serve(data, order):
    due, lines = order["period"], [line for line in data["lines"] if line["order"] == order["order"]]
    ways = [("regular", due), ("stock", due)]
    if order["priority"] and order["accepts_surcharge"]:
        ways += [("overtime", due), ("subcontract", due)]
    if not order["priority"] and order["accepts_late"] and due < data["settings"]["periods"]:
        ways += [("regular", due + 1), ("stock", due + 1)]
    fates = [itertools.combinations_with_replacement([None, *ways], line["quantity"]) for line in lines]
    for choice in itertools.product(*fates):
        units = [(line, way) for line, own in zip(lines, choice, strict=True) for way in own]
        periods = {way and way[1] for _, way in units}
        if (order["committed"] and None in periods) or (order["whole"] and len(periods) > 1):
            continue
        counts = Counter((line["model"], *way) for line, way in units if way)
        rows = [
            row(n, source, period, order["order"], model) for (model, source, period), n in counts.items()
        ]
        gains = [_gain(data, line, way, due) for line, way in units]
        if None not in gains and sum(_time(data, each, name) for each in rows for name in "st") <= (
            order["max_work"] or 999
        ):
            yield rows, sum(gains)


def _gain(data, line, way, due):
    if way is None:
        return -line["lost_cost"]
    source, period = way
    price = line["late_price"] if period > due and line["late_price"] is not None else line["price"]
    if source == "stock":
        return price
    cost = next(model for model in data["models"] if model["model"] == line["model"])[f"{source}_cost"]
    if cost is None:
        return None
    material = _usage(data, line["model"]) * data["materials"][0]["cost"]
    return price + (source != "regular") * line["surcharge"] - cost - material


def _usage(data, model):
    return next(use["quantity"] for use in data["usage"] if use["model"] == model)


def _time(data, made, station):
    time = next(
        each for each in data["times"] if (each["model"], each["station"]) == (made["model"], station)
    )
    own = time.get(f"{made['source']}_time")
    return 0 if made["source"] == "stock" else made["quantity"] * (time["time"] if own is None else own)


def _fits(data, rows):
    for model in data["models"]:
        stocked = [made for made in rows if (made["model"], made["source"]) == (model["model"], "stock")]
        if sum(made["quantity"] for made in stocked) > model["initial_stock"]:
            return False
    load = Counter()
    for made, station in itertools.product(rows, "st"):
        load[station, made["period"], made["source"]] += _time(data, made, station)
    stations = {(each["station"], each["period"]): each for each in data["stations"]}
    return all(
        time <= stations.get((station, period), stations[station, None]).get(f"{source}_capacity", 0)
        for (station, period, source), time in load.items()
    )


def _holding(data, rows):
    stock = total = 0
    for receipt in data["receipts"]:
        made = [each for each in rows if each["period"] == receipt["period"] and each["source"] != "stock"]
        stock += receipt["quantity"] - sum(each["quantity"] * _usage(data, each["model"]) for each in made)
        if stock < 0:
            return None
        total += stock * data["materials"][0]["holding_cost"]
    return total
