"""python -m benchmarks.targets CASES PUBLIC [PART]...: measure, then print each target beside its figure."""

import argparse
from pathlib import Path

from benchmarks.printing import print_heading, print_row
from benchmarks.targets import (
    cases,
    depots,
    disassembly_plants,
    general,
    one_plant,
    plant_lines,
    promising,
    public,
    risk,
    rivals,
    robust_disassembly,
    scaling,
    shops,
    starting,
)


def main() -> None:
    parts = {
        "six-seconds": lambda: cases.six_seconds(arguments.cases),
        "one-minute": lambda: cases.one_minute(arguments.cases),
        "idle-limit": lambda: general.idle_limit(arguments.cases),
        "binding-limit": lambda: general.binding_limit(arguments.cases),
        "disassembly-plants": lambda: disassembly_plants.disassembly_plants(arguments.cases),
        "public": lambda: public.public_sets(arguments.public),
        "pyjobshop": lambda: rivals.pyjobshop(arguments.public),
        "repyability": rivals.repyability,
        "nsga2": rivals.nsga2,
        "renault-checker": lambda: plant_lines.renault_checker(arguments.public),
        "standby": plant_lines.standby_front,
        "ahead-and-late": promising.ahead_and_late,
        "one-plant": one_plant.one_plant,
        "shop-cases": lambda: shops.real_cases(arguments.cases),
        "shop-gaps": lambda: shops.gaps(arguments.cases),
        "large-shop": shops.large_shop,
        "shop-minutes": lambda: shops.minutes(arguments.public),
        **{name: lambda name=name: shops.public_set(arguments.public, name) for name in shops.SHOP_SETS},
        "shop-pyjobshop": lambda: shops.pyjobshop(arguments.public),
        "depot-cases": lambda: depots.real_cases(arguments.cases),
        "large-depot": depots.large_depot,
        "planning-together": depots.planning_together,
        "simulation": lambda: risk.simulation(arguments.cases),
        "robust-shop": lambda: risk.robust_shop(arguments.cases),
        "robust-depot": lambda: risk.robust_depot(arguments.cases),
        "robust-disassembly": lambda: robust_disassembly.robust_disassembly(arguments.cases),
        "start-up": starting.start_up,
        "compiling": starting.compiling,
        "growth": scaling.growth,
        "sweeps": scaling.sweeps,
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks.targets", description=__doc__)
    parser.add_argument("cases", type=Path, help="the reference cases, or one planner's folder of them")
    parser.add_argument("public", type=Path, help="the public sets, or one of them")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; by default all")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    for part in arguments.parts or parts:
        print(f"\n## {part}\n", flush=True)
        targets = list(parts[part]())
        print()
        print_heading(("What", "Target", "Measured", ""))
        for target in targets:
            print_row((target.what, target.wanted, target.measured, "met" if target.met else "**missed**"))


if __name__ == "__main__":
    main()
