"""Invented exports of a plant's own system."""

ORDERS = """Open orders, plant 100

Order No;Customer;Status;Run time (min);Delivery date;Penalty
WO-1;Acme;released;90;02.03.2027;40,5
WO-2;Bolt & Co;closed;45;02.03.2027;10
WO-3;Acme;released;240;03.03.2027;1.250
"""


def mapping(columns=(), **jobs):
    fed = {
        "job": "Order No",
        "duration": {"from": "Run time (min)", "unit": "minute"},
        "due": "Delivery date",
        "tardiness_cost": "Penalty",
    }
    table = {"sheet": "orders", "columns": fed | dict(columns), "keep": ["Customer"], "ignore": ["Status"]}
    settings = {"start_date": "2027-03-01", "time_unit": "hour"}
    return {"format": 1, "problem": "jit", "settings": settings, "tables": {"jobs": table | jobs}}


def written(folder, text=ORDERS, name="orders.csv"):
    (folder / name).write_text(text, "utf-8")
    return folder / name
