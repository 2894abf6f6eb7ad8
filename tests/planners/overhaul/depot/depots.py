"""Small depots: random ones that mix all the rules, and one to vary by hand."""

import copy
import random

NAMES = ("strip", "mend", "fit")


def random_depot(seed, tasks=4, horizon=12):
    """In days, so that a week has seven steps. All times are whole."""
    draw = random.Random(seed)
    money = draw.choice([1, 1, 1e-7, 1e9, 1 / 3])

    def maybe(chance, value):
        return value if draw.random() < chance else None

    def calendar(chance):
        return maybe(chance, draw.choice(["long", "short"]))

    work = []
    for index in range(tasks):
        product = f"H{draw.randrange(1 + tasks // 2)}" if index else "H0"
        earlier = [row["task"] for row in work if row["product"] == product]
        crew = maybe(0.3, "Fitters")
        work.append(
            {"product": product, "task": f"{NAMES[index % 3]} {index}", "shop": draw.choice(["A", "B"])}
            | {
                "duration": draw.choice([0, 1, 1, 2, 2, 3]),
                "setup": maybe(0.25, 1),
                "can_pause": maybe(0.2, False),
            }
            | {
                "after": [name for name in earlier if draw.random() < 0.5],
                "crew": crew,
                "people": crew and draw.randint(1, 2),
            }
        )
    products = sorted({row["product"] for row in work})
    parts = ["P", "Q"][: draw.randint(1, 2)]
    needs = [
        {"product": row["product"], "task": row["task"], "part": part, "quantity": draw.randint(1, 3)}
        for row in work
        for part in parts
    ]
    needs = [
        row
        for part in parts
        for row in draw.sample([row for row in needs if row["part"] == part], draw.choice([1, 2, 2]))
    ]

    def lots(chance, count):
        rows = [
            {"part": draw.choice(parts), "time": time, "quantity": draw.randint(1, 4)}
            for time in draw.sample(range(7), count)
        ]
        return maybe(chance, rows) or []

    def named(row):
        return {"product": row["product"], "task": row["task"]}

    stop = draw.randrange(8)
    data = {
        "settings": {
            "problem": "overhaul",
            "start_date": f"2027-03-0{draw.randint(1, 7)}",
            "time_unit": "day",
        }
        | {
            "horizon": horizon,
            "supplier_limited": draw.random() < 0.4,
            "supplier_head_start": draw.choice([0, 0, 1, 2.5]),
        }
        | {"repair": draw.choice(["none"] * 4 + ["best", "best", "all", "common", "specific"])},
        "products": [
            {
                "product": name,
                "weight": money * draw.choice([0, 1, 2, 5]),
                "release": maybe(0.3, draw.randint(1, 2)),
            }
            | {
                "due": maybe(0.6, draw.randint(-1, 6)),
                "tardiness_cost": money * draw.randint(0, 6),
                "deadline": maybe(0.15, draw.randint(4, 9)),
            }
            for name in products
        ],
        "tasks": work,
        "parts": [
            {
                "part": part,
                "holding_cost": money * draw.choice([0, 0.5, 1, 3]),
                "order_cost": money * draw.choice([0, 2, 6, 15]),
            }
            | {
                "production_rate": draw.choice([0.666667, 1, 2, 5]),
                "initial_stock": maybe(0.35, draw.randint(1, 3)),
            }
            | {
                "repair_time": maybe(0.7, draw.choice([0, 0.333333, 0.5])),
                "repair_cost": money * draw.choice([0, 1, 4]),
            }
            | {"lead_time": maybe(0.5, draw.randint(1, 4)), "min_order": maybe(0.35, draw.randint(2, 4))}
            for part in parts
        ],
        "needs": needs,
        "shops": [{"shop": shop, "bays": draw.choice([1, 1, 2]), "calendar": calendar(0.5)} for shop in "AB"],
        "shifts": [{"calendar": "long", "days": "Sat-Thu"}, {"calendar": "short", "days": "Mon-Fri"}],
        "holidays": maybe(0.2, [{"date": f"2027-03-{draw.randint(3, 10):02}"}]) or [],
        "overtime": maybe(0.2, [{"calendar": "short", "start": stop, "end": stop + 2}]) or [],
        "downtime": maybe(0.2, [{"start": stop, "end": stop + 1, "shop": maybe(0.7, "A")}]) or [],
        "crews": [{"crew": "Fitters", "people": 2, "calendar": calendar(0.3)}],
        "open_orders": lots(0.3, draw.randint(1, 2)),
        "deliveries": lots(0.12, 3),
        "fixed_starts": maybe(0.15, [named(draw.choice(work)) | {"start": draw.randint(1, 5)}]) or [],
        "progress": maybe(0.2, [named(draw.choice(work)) | {"remaining": draw.randint(0, 2)}]) or [],
    }
    return {
        name: _filled(rows) if name == "settings" else [_filled(row) for row in rows]
        for name, rows in data.items()
    }


def _filled(row):
    return {name: value for name, value in row.items() if value is not None}


_HANGAR = {
    "settings": {
        "problem": "overhaul",
        "start_date": "2027-03-01",
        "time_unit": "hour",
        "supplier_limited": False,
    },
    "products": [{"product": "A", "weight": 2}, {"product": "B", "weight": 1}],
    "tasks": [
        {"product": product, "task": task, "shop": shop, "duration": duration, "after": after}
        for product in "AB"
        for task, shop, duration, after in (
            ("strip", "Hangar", 4, None),
            ("mend", "Engine", 6, "strip"),
            ("fit", "Hangar", 2, "mend"),
        )
    ],
    "parts": [{"part": "Seal", "holding_cost": 0.1, "order_cost": 50}],
    "needs": [{"product": product, "task": "mend", "part": "Seal", "quantity": 3} for product in "AB"],
    "shops": [{"shop": "Hangar"}, {"shop": "Engine"}],
}
DAYS = [{"calendar": "days", "days": "Mon-Fri", "start": "08:00", "end": "16:00"}]


def hangar(**tables):
    """From a Monday. A list replaces a table; a dict sets cells in all rows, or by row number."""
    data = copy.deepcopy(_HANGAR)
    for name, given in tables.items():
        if isinstance(given, list):
            data[name] = given
        elif name == "settings":
            data[name] |= given
        else:
            for index, row in enumerate(data[name]):
                row |= {key: value for key, value in given.items() if isinstance(key, str)} | given.get(
                    index, {}
                )
    return data


def plan_of(starts, *lots):
    tasks = zip(_HANGAR["tasks"], starts, strict=True)
    return {
        "schedule": [
            {"product": row["product"], "task": row["task"], "start": at}
            for row, at in tasks
            if at is not None
        ],
        "orders": [{"part": "Seal", "time": time, "quantity": quantity} for time, quantity in lots],
    }
