"""A public shop in PyJobShop, on all cores: the problem as JSON in, a schedule out. Argument: seconds.

It knows what those sets need: routes with alternatives, tardiness or makespan, and changeover times.
"""

import json
import os
import sys
from itertools import pairwise


def best_schedule(data: dict, seconds: float) -> list[dict]:
    from pyjobshop import Model

    model = Model()
    names = [row["machine"] for row in data.get("machines") or data["operations"]]
    machines = {name: model.add_machine(name=name) for name in dict.fromkeys(names)}
    rows = data.get("operations") or [job | {"machine": name} for job in data["jobs"] for name in machines]
    changeovers = data.get("changeovers", [])
    horizon = sum(row["duration"] for row in rows) + len(rows) * max(
        (row["time"] for row in changeovers), default=0
    )
    jobs = {
        row["job"]: model.add_job(row.get("tardiness_cost", 1), due_date=row.get("due"))
        for row in data["jobs"]
    }
    tasks = {}
    for row in rows:
        if (key := (row["job"], row.get("step"))) not in tasks:
            tasks[key] = model.add_task(jobs[row["job"]], latest_end=horizon)
        model.add_mode(tasks[key], machines[row["machine"]], row["duration"])
    for one, other in pairwise(tasks):
        if one[0] == other[0]:
            model.add_end_before_start(tasks[one], tasks[other])
    if changeovers:
        (machine,), opening = machines.values(), model.add_task(latest_end=0)
        model.add_mode(opening, machine, 0)
        for row in changeovers:
            model.add_setup_time(
                machine, tasks.get((row["from"], None), opening), tasks[row["to"], None], row["time"]
            )
    is_makespan = data["settings"].get("objective") == "makespan"
    model.set_objective(weight_makespan=int(is_makespan), weight_total_tardiness=int(not is_makespan))
    found = model.solve(time_limit=seconds, display=False, num_workers=os.cpu_count()).best.tasks
    return [
        {"job": job, "machine": list(machines)[task.resources[0]], "start": task.start, "end": task.end}
        | ({} if step is None else {"step": step})
        for (job, step), task in zip(tasks, found, strict=False)
    ]


if __name__ == "__main__":
    print(json.dumps(best_schedule(json.load(sys.stdin), float(sys.argv[1]))))
