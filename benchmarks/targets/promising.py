"""Targets for building ahead, long delays and quotes in `promise`."""

import time
from collections.abc import Iterator

import shopwright
from benchmarks.targets import Target
from shopwright.engine import pool
from shopwright.report.words import show_gap

_SIZES = {"orders": 5_000, "models": 20, "stations": 12, "periods": 13, "max_early": 2, "max_late": 3}
_GAP = 0.001
# From what the scraps of one period can hold to far more than all of them can.
_ENQUIRIES = ({"M1": 1}, {"M2": 8, "M7": 5, "M11": 3}, {"M3": 150, "M4": 90}, {"M5": 5_000, "M6": 5_000})


def ahead_and_late() -> Iterator[Target]:
    results, quoting = [], []
    for seed in range(1, 4):
        pool.close()
        result = shopwright.solve(shopwright.generate("promise", seed=seed, **_SIZES), 30, gap=_GAP)
        results.append(result)
        for lines in _ENQUIRIES:
            began = time.perf_counter()
            shopwright.quote(result.problem, result, lines)
            quoting.append(time.perf_counter() - began)
    gap, seconds = max(each.gap or 0 for each in results), max(each.seconds for each in results)
    yield Target(
        "promise, 5,000 orders, `max_early` 2, `max_late` 3",
        "proven within 0.1% in 30 s",
        f"{show_gap(gap)} or less on {len(results)} seeds, the slowest in {seconds:.1f} s",
        all(each.status == "optimal" for each in results),
    )
    measured = f"{max(quoting):.2f} s, the slowest of {len(quoting)}"
    yield Target("`quote` against that plan, once loaded", "1 s", measured, max(quoting) <= 1)
