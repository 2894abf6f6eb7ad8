"""One small problem to vary, and short ways to write designs and fronts."""

import shopwright
from shopwright.planners import example_data


def example(name, **settings):
    data = example_data("redundancy", name)
    data["settings"] |= settings
    return data


def pumps(**settings):
    """With these limits, the best design is two good pumps and a cheap one, and two valves."""
    types = [("Pump", "good", 0.9, 4, 2), ("Pump", "cheap", 0.6, 1, 3), ("Valve", "plain", 0.8, 2, 1)]
    columns = ("subsystem", "component", "reliability", "cost", "weight")
    return {
        "settings": {"problem": "redundancy", "objective": "reliability", "max_cost": 13} | settings,
        "subsystems": [
            {"subsystem": "Pump", "max_components": 3},
            {"subsystem": "Valve", "max_components": 2},
        ],
        "components": [dict(zip(columns, row, strict=True)) for row in types],
    }


def design(**counts):
    return {
        "design": [
            {"subsystem": "Valve" if name == "plain" else "Pump", "component": name, "count": count}
            for name, count in counts.items()
        ]
    }


def counts_of(plan):
    return {row["component"]: row["count"] for row in plan["design"]}


def points_of(result):
    return sorted((point["cost"], point["weight"], point["reliability"]) for point in result.front)


def generated(seed=0, **sizes):
    return shopwright.generate("redundancy", seed=seed, **sizes).to_dict()
