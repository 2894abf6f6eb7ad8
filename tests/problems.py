"""Tiny problems whose answers can be worked out by hand."""


def printers(capacity=100, drum="drum"):
    """Ten printers at 20, taken apart for 2 each in one setup of 30; five drums wait a period at 1: 255."""
    return {
        "settings": {"problem": "disassembly"},
        "items": [
            {"item": "printer", "purchase_cost": 20},
            {"item": drum, "holding_cost": 1},
            {"item": "shell"},
        ],
        "modes": [{"mode": "open", "input": "printer", "cost": 2, "time": 10, "setup_cost": 30}],
        "yields": [{"mode": "open", "item": item, "quantity": 1} for item in (drum, "shell")],
        "demand": [{"item": drum, "period": period, "quantity": 5} for period in (1, 2)],
        "periods": [{"period": period, "capacity": capacity} for period in (1, 2)],
    }


def just_in_time_plan():
    """For `printers`: a setup in each period and no stock of drums: 280."""
    return {
        "runs": [{"mode": "open", "period": period, "quantity": 5} for period in (1, 2)],
        "purchases": [{"item": "printer", "period": period, "quantity": 5} for period in (1, 2)],
    }


def pumps():
    """One to three pumps of one kind: a front of three points."""
    return {
        "settings": {"problem": "redundancy"},
        "subsystems": [{"subsystem": "cooling", "max_components": 3}],
        "components": [
            {"subsystem": "cooling", "component": "pump", "reliability": 0.9, "cost": 5, "weight": 2}
        ],
    }
