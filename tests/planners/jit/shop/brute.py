"""Every plan of a tiny shop, by walking its hours one at a time. It reads the raw tables, not the model."""

import math
import operator
from datetime import date
from fractions import Fraction
from itertools import combinations

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
LAST_HOUR = 24 * 30


class Truth:
    """Of a problem in whole hours from a midnight. A row is (job, step, machine, start, end)."""

    def __init__(self, data):
        self.data, self.settings = data, data["settings"]
        self.jobs = {job["job"]: job for job in data["jobs"]}
        self.machines = {row["machine"]: row for row in self.rows("machines")} or {None: {}}
        self.crews = {row["crew"]: row for row in self.rows("crews")}
        self.hours = {row["calendar"]: self._hours(row["calendar"]) for row in self.rows("shifts")}
        self.hours[None] = set(range(LAST_HOUR))
        self.running = {row["job"]: row for row in self.rows("progress") if row["remaining"]}
        self.begun = {row["job"]: row for row in self.rows("progress")}
        self.steps = {name: steps for name, job in self.jobs.items() if (steps := self._steps(job))}
        shoplike = (
            any(map(self.rows, ("shifts", "operations", "routings", "changeovers"))) or len(self.machines) > 1
        )
        self.preemption = self.settings.get("preemption", not shoplike)

    def rows(self, table):
        return self.data.get(table, [])

    def _hours(self, calendar):
        first, hours = date.fromisoformat(self.settings["start_date"]), set()
        off = {
            day
            for row in self.rows("holidays")
            if row.get("calendar") in (None, calendar)
            for day in range(
                (date.fromisoformat(row["date"]) - first).days,
                (date.fromisoformat(row.get("until", row["date"])) - first).days + 1,
            )
        }
        for row in (row for row in self.rows("shifts") if row["calendar"] == calendar):
            begins, ends = (int(row.get(name, "00")[:2]) for name in ("start", "end"))
            low, high = DAYS.index(row["days"][:3]), DAYS.index(row["days"][-3:])
            for day in set(range(-1, LAST_HOUR // 24)) - off:
                if (first.weekday() + day - low) % 7 <= (high - low) % 7:
                    hours |= set(range(24 * day + begins, 24 * day + ends + 24 * (ends <= begins)))
        for row in (row for row in self.rows("overtime") if row["calendar"] == calendar):
            hours |= set(range(row["start"], row["end"]))
        return hours

    def _reaches(self, row, machine):
        """2 for a row of the machine's own, 1 for its group's, 0 for every machine's, None for another's."""
        names = [None, self.machines[machine].get("group", ""), machine]
        return names.index(row.get("machine")) if row.get("machine") in names else None

    def _steps(self, job):
        """Those left to do, each as its number and its row by machine."""
        rows = [row for row in self.rows("operations") if row["job"] == job["job"]] or [
            row | {"duration": math.ceil(row["setup"] + Fraction(str(row["unit_time"])) * job["quantity"])}
            for row in self.rows("routings")
            if row["product"] == job.get("product")
        ]
        steps = {}
        for row in rows or [{"step": 1, "duration": job["duration"]}]:
            ways = steps.setdefault(row["step"], {})
            for machine in self.machines:
                reach = self._reaches(row, machine)
                if reach is not None and (
                    machine not in ways or reach > self._reaches(ways[machine], machine)
                ):
                    ways[machine] = row
        if begun := self.begun.get(job["job"]):
            ways, steps = steps[begun["step"]], {step: steps[step] for step in steps if step > begun["step"]}
            if begun["remaining"]:
                machine = begun.get("machine")
                steps[begun["step"]] = {machine: ways[machine] | {"duration": begun["remaining"]}}
        return sorted(steps.items())

    def _down(self, machine):
        stops = (row for row in self.rows("downtime") if self._reaches(row, machine) is not None)
        return {hour for row in stops for hour in range(row["start"], row["end"])}

    def worked(self, way, machine, start):
        """The hours in which a step begun then is worked, or None if it cannot begin then."""
        on_shift = self.hours[self.machines[machine].get("calendar")]
        crew = self.hours[self.crews.get(way.get("crew"), {}).get("calendar")]
        hours = []
        for hour in range(start, LAST_HOUR):
            if hour in on_shift and hour in crew:
                hours.append(hour)
            elif hour == start or not way.get("can_pause", True):
                return None
            if len(hours) == way["duration"]:
                return None if self._down(machine) & set(range(start, hour + 1)) else hours
        return None

    def _changeover(self, machine, before, after):
        rows = [
            (reach, "from" in row, row.get("time", 0), row.get("cost", 0))
            for row in self.rows("changeovers")
            if (reach := self._reaches(row, machine)) is not None and before and row["to"] == after
            if row.get("from") == before or ("from" not in row and before != after)
        ]
        return max(rows, default=(0, 0, 0, 0))[2:]

    def _after(self, job):
        return (
            []
            if job in self.begun
            else [name for name in self.jobs[job].get("after", []) if name in self.steps]
        )

    def _release(self, job):
        return 0 if job in self.running else self.jobs[job].get("release", 0)

    def figures(self, rows):
        """Makespan, cost and jobs off time of rows that hold each step, or None if they break a rule."""
        rows, cost, off_time, crews = sorted(rows, key=lambda row: row[3]), 0, 0, {}
        ends = {job: max(row[4] for row in rows if row[0] == job) for job in self.steps}
        for name, steps in self.steps.items():
            job, own, work = self.jobs[name], [row for row in rows if row[0] == name], 0
            ready = max([self._release(name), *(ends[other] for other in self._after(name))])
            for step, ways in steps:
                pieces = [row for row in own if row[1] == step]
                _, _, machine, start, _ = pieces[0]
                if machine not in ways or start < ready:
                    return None
                way, end = ways[machine], pieces[-1][4]
                if self.preemption:
                    hours = [hour for row in pieces for hour in range(*row[3:])]
                    if len(hours) != way["duration"] or self._down(machine) & set(hours):
                        return None
                    cost += job.get("interruption_cost", 0) * (sum(at + 1 not in hours for at in hours) - 1)
                elif not (hours := self.worked(way, machine, start)) or hours[-1] + 1 != end:
                    return None
                for hour in hours if "crew" in way else ():
                    crews[way["crew"], hour] = crews.get((way["crew"], hour), 0) + way.get("people", 1)
                ready, work = end + way.get("wait", 0), work + way["duration"]
                cost += _off_due(next((each for each in ways.values() if "due" in each), {}), end)
            if ends[name] > job.get("deadline", math.inf):
                return None
            cost += _off_due(job, ends[name]) + job.get("wip_cost", 0) * (ends[name] - own[0][3] - work)
            off_time += ends[name] != job.get("due", ends[name])
        changeovers = [
            self._changeovers(name, [row for row in rows if row[2] == name]) for name in self.machines
        ]
        if None in changeovers or any(used > self.crews[crew]["people"] for (crew, _), used in crews.items()):
            return None
        found = {
            "makespan": max(ends.values(), default=0),
            "cost": cost + sum(changeovers),
            "off_time": off_time,
        }
        within = all(found[name] <= self.settings.get(f"max_{name}", math.inf) * (1 + 1e-9) for name in found)
        return found if within and found["makespan"] <= self.settings.get("horizon", math.inf) else None

    def _changeovers(self, machine, rows):
        free, family, cost, seen = 0, self.machines[machine].get("initial_family"), 0, set()
        usable = self.hours[self.machines[machine].get("calendar")]
        for job, step, _, start, end in rows:
            time, price = self._changeover(machine, family, self.jobs[job].get("family"))
            if self.running.get(job, {}).get("step") == step:
                time, price = 0, 0
                if free and job not in seen:
                    return None
            if start < free or (time and len(usable & set(range(free, start)) - self._down(machine)) < time):
                return None
            free, family, cost = end, self.jobs[job].get("family"), cost + price
            seen.add(job)
        return cost

    def plans(self):
        """All that end by the horizon, with their figures."""
        todo = [
            (job, step, list(self._options(job, step, ways)))
            for job in self.steps
            for step, ways in self.steps[job]
        ]
        found = []

        def extend(at, rows):
            if at == len(todo):
                found.extend([(rows, figures)] if (figures := self.figures(rows)) else [])
                return
            for new in todo[at][2]:
                if not any(_clash(old, row) for old in rows for row in new):
                    extend(at + 1, rows + new)

        extend(0, [])
        return found

    def size(self):
        steps = ((job, *step) for job in self.steps for step in self.steps[job])
        return math.prod(len(list(self._options(*step))) for step in steps)

    def _options(self, job, step, ways):
        horizon, release = self.settings["horizon"], self._release(job)
        for machine, way in ways.items():
            if self.preemption:
                for hours in combinations(range(release, horizon), way["duration"]):
                    starts, ends = (
                        [h for h in hours if h - 1 not in hours],
                        [h + 1 for h in hours if h + 1 not in hours],
                    )
                    yield [(job, step, machine, *span) for span in zip(starts, ends, strict=True)]
                continue
            for start in range(release, horizon):
                if (hours := self.worked(way, machine, start)) and hours[-1] < horizon:
                    yield [(job, step, machine, start, hours[-1] + 1)]

    def plan(self, rows):
        cells = [dict(zip(("job", "step", "machine", "start", "end"), row, strict=True)) for row in rows]
        unused = ["step"] * (not self.rows("operations") and not self.rows("routings"))
        unused += ["machine"] * (not self.rows("machines"))
        return {"schedule": [{name: row[name] for name in row if name not in unused} for row in cells]}


def _clash(old, new):
    return (old[0] == new[0] and new[3] < old[4]) or (
        old[2] == new[2] and old[3] < new[4] and new[3] < old[4]
    )


def _off_due(row, end):
    early, late = max(0, row.get("due", end) - end), max(0, end - row.get("due", end))
    fees = row.get("early_fee", 0) * (early > 0) + row.get("late_fee", 0) * (late > 0)
    return row.get("earliness_cost", 0) * early + row.get("tardiness_cost", 0) * late + fees


def front_of(figures):
    points = {(each["makespan"], float(f"{each['cost']:.10g}"), each["off_time"]) for each in figures}
    beaten = {one for one in points for other in points if other != one and all(map(operator.le, other, one))}
    return sorted(points - beaten)
