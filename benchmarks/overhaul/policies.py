"""The published policy experiment: which parts to repair, by their age, on 120 generated problems.

Run `python -m benchmarks.overhaul.policies`. `best` starts from the plan of the cheapest fixed policy.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from statistics import mean

import shopwright
from shopwright.planners.overhaul.generate import AGES, generate

FIXED = ("none", "all", "common", "specific")
PRODUCTS = (5, 10, 15, 20)


def costs_by_policy(data, seconds):
    def solved(policy, start=None):
        variant = data | {"settings": data["settings"] | {"repair": policy}}
        return shopwright.solve(variant, seconds, threads=1, start=start)

    results = {policy: solved(policy) for policy in FIXED}
    results["best"] = solved("best", min(results.values(), key=lambda result: result.objective))
    return {policy: result.objective for policy, result in results.items()}


def table_row(age, runs):
    """For each policy, its mean cost over that of the cheapest fixed one, and how often it is that one."""
    cheapest = [min(costs[policy] for policy in FIXED) for costs in runs]
    cells = []
    for policy in (*FIXED, "best"):
        excess = [costs[policy] / low - 1 for costs, low in zip(runs, cheapest, strict=True)]
        wins = f" ({sum(share < 1e-9 for share in excess)})" if policy in FIXED else ""
        cells.append(f"{mean(excess):+.1%}{wins}")
    return f"| {age} | {len(runs)} | {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--age", choices=list(AGES), action="append", help="only parts of this age")
    parser.add_argument("--seeds", type=int, default=10, help="problems for each age and size")
    parser.add_argument("--time-limit", type=float, default=0.5, help="seconds for each solve")
    options = parser.parse_args()
    print("Mean cost against the cheapest fixed policy of each problem (and the problems won)\n")
    print(f"| Age of parts | Problems | {' | '.join(FIXED)} | best |\n|{'---|' * 7}")
    with ThreadPoolExecutor(2) as pool:
        for age in options.age or AGES:
            problems = [
                generate(100 * size + seed, size, age=age)
                for size in PRODUCTS
                for seed in range(options.seeds)
            ]
            runs = list(pool.map(lambda data: costs_by_policy(data, options.time_limit), problems))
            print(table_row(age, runs), flush=True)


if __name__ == "__main__":
    main()
