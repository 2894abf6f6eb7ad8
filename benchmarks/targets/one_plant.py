"""The target of `cells` on a single plant: 100 parts and 30 machine types, generated in several kinds."""

from collections.abc import Iterator

import shopwright
from benchmarks.targets import Target
from shopwright.report.words import show_gap

_SECONDS, _GAP, _SEEDS = 30, 0.05, (1, 2, 3)


def one_plant() -> Iterator[Target]:
    for kind in kinds(0):
        results = [shopwright.solve(kinds(seed)[kind], _SECONDS, gap=_GAP) for seed in _SEEDS]
        yield Target(
            f"One plant, 100 parts, 30 types: {kind}",
            f"gap {_GAP:.0%} in {_SECONDS} s",
            ", ".join(f"{show_gap(result.gap) or 'no plan'} in {result.seconds:.1f} s" for result in results),
            all(result.status == "optimal" for result in results),
        )


def kinds(seed: int) -> dict[str, dict]:
    def generated(**sizes: int) -> dict:
        return shopwright.generate(
            "cells", seed=seed, markets=0, periods=1, parts=100, machines=30, **sizes
        ).to_dict()

    families = generated(cells=5, families=5, steps=5)
    return {
        "five families": families,
        "five families, nothing outsourced": families
        | {"parts": [row | {"outsource_cost": None} for row in families["parts"]]},
        "only moves between cells cost, some types twice": _only_moves(
            generated(cells=6, families=5, steps=5)
        ),
        "random routings with alternatives": generated(cells=6),
    }


def _only_moves(data: dict) -> dict:
    return data | {
        "machines": [
            {"machine": row["machine"], "available": 1 + (place % 4 == 0), "capacity": 10**6}
            for place, row in enumerate(data["machines"])
        ],
        "parts": [{"part": row["part"], "intercell_cost": 1} for row in data["parts"]],
        "materials": [],
    }
