"""python -m benchmarks FOLDER: solve every case in a folder and print how it went."""

import argparse
import dataclasses
import json
import re
from pathlib import Path

import shopwright
from benchmarks.case import Case
from benchmarks.measure import measure, measure_cold
from benchmarks.printing import print_heading, print_measurement
from benchmarks.sets import cases_at


def main() -> None:
    arguments = _parser().parse_args()
    cases = [case for case in cases_at(arguments.folder) if re.search(arguments.only, case.name)]
    run = measure if arguments.warm else measure_cold
    reached = []
    print_heading()
    for case in cases[:: arguments.every]:
        _check_reference_plan(case)
        rivals = ["textbook"] if arguments.textbook and case.reference_front is None else []
        for method in [arguments.method, *rivals]:
            measurement = run(
                case,
                arguments.time_limit or case.time_limit or 20,
                method=method,
                threads=arguments.threads,
                seed=arguments.seed,
                until_reference=arguments.until_reference,
            )
            print_measurement(measurement)
            reached += [measurement.reached] * (
                method == arguments.method and measurement.reached is not None
            )
            if arguments.log:
                with arguments.log.open("a", encoding="utf-8") as log:
                    print(json.dumps(dataclasses.asdict(measurement)), file=log)
    print(f"\n{sum(map(bool, reached))} of {len(reached)} reach their reference.")


def _check_reference_plan(case: Case) -> None:
    if case.reference_plan is None or case.reference is None:
        return
    verdict = shopwright.check(case.data, case.reference_plan)
    if not verdict.feasible or abs(verdict.objective - case.reference) > 1e-3:
        raise SystemExit(
            f"{case.name}: the reference plan is priced at {verdict.objective}, {verdict.violations}"
        )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "folder", type=Path, help="cases as NAME.json and NAME.reference.json, or a public set"
    )
    parser.add_argument("--time-limit", type=float, help="seconds a case; by default the set's own, or 20")
    parser.add_argument("--only", default="", metavar="REGEX", help="only cases whose name matches")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth case")
    parser.add_argument("--textbook", action="store_true", help="also run the published formulation on HiGHS")
    parser.add_argument(
        "--until-reference", action="store_true", help="stop a run when it reaches the reference"
    )
    parser.add_argument("--warm", action="store_true", help="keep the solver processes from case to case")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--log", type=Path, metavar="FILE", help="append each measurement as a line of JSON")
    return parser


if __name__ == "__main__":
    main()
