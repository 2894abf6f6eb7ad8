"""Weighted tardiness in PyJobShop, on all cores: jobs as JSON in, their order out. Argument: seconds."""

import json
import os
import sys


def best_order(jobs: list[dict], seconds: float) -> list[int]:
    from pyjobshop import Model

    model = Model()
    machine = model.add_machine()
    horizon = sum(row["duration"] for row in jobs)
    for row in jobs:
        job = model.add_job(weight=row["tardiness_cost"], due_date=row["due"])
        model.add_mode(model.add_task(job=job, latest_end=horizon), machine, row["duration"])
    model.set_objective(weight_total_tardiness=1)
    tasks = model.solve(time_limit=seconds, display=False, num_workers=os.cpu_count()).best.tasks
    return sorted(range(len(tasks)), key=lambda index: tasks[index].start)


if __name__ == "__main__":
    print(json.dumps(best_order(json.load(sys.stdin), float(sys.argv[1]))))
