"""The operations that are left to do, each with the modes that machines, shifts and crews allow."""

import math
from collections.abc import Sequence
from functools import cache

from shopwright.planners.jit.shop.machines import Park
from shopwright.planners.jit.shop.problem import Machine, Mode, Operation
from shopwright.planners.jit.shop.routes import Steps, Way
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.rota import Rota, Rotas
from shopwright.shopfloor.working_time import Crew
from shopwright.tables import limits
from shopwright.tables.faults import Fault
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted, show_list, show_number

_OWN_DUE = ("due", "earliness_cost", "tardiness_cost")
Offer = tuple[str | None, int, int, bool, int | None, int]  # a mode, but for a machine or group by name


class Workshop:
    """Adds to `faults` whatever keeps a step from being done."""

    def __init__(
        self,
        tables: Tables,
        park: Park,
        machines: Sequence[Machine],
        crews: Sequence[Crew],
        rotas: Rotas,
        faults: list[Fault],
    ) -> None:
        self._tables, self._park, self._machines, self._crews = tables, park, machines, crews
        self._rotas, self._faults, self._clock = rotas, faults, Clock(tables)
        self._crew_index = {crew.name: index for index, crew in enumerate(crews)}
        self._step, self._longest = float(tables.time_step), cache(Rota.longest_stretch)
        self._refused: set[tuple[str, int, str]] = set()
        self._modes: dict[tuple[Offer, ...], tuple[Mode, ...]] = {}  # like steps share theirs
        self._taken: dict[str, str] = {}  # machines that work at time 0, and on which job
        self.exact_work = self.rounded_work = 0.0  # of routings

    def operations(self, job: int, number: int, steps: Steps, progress: list[int]) -> list[Operation]:
        """Of row `job` of `jobs`, which is job `number` of the shop. `progress` indexes its rows there."""
        reached, running = self._reached(job, steps, progress)
        left = [step for step in steps if step > reached or (step == reached and running is not None)]
        return [
            self._operation(
                job, number, step, steps[step], step == left[-1], running if step == reached else None
            )
            for step in left
        ]

    def _refuse(self, message: str, table: str, index: int, column: str) -> None:
        if (table, index, column) not in self._refused:
            self._refused.add((table, index, column))
            self._faults.append(self._tables.fault(message, table, index, column))

    def _reached(self, job: int, steps: Steps, progress: list[int]) -> tuple[float, int | None]:
        """The last step begun, and its row of `progress` if it is not done."""
        reached, running, name = -math.inf, None, self._tables["jobs"][job]["job"]
        for index in sorted(progress, key=lambda index: self._tables["progress"][index]["step"] or 0):
            row = self._tables["progress"][index]
            step = row["step"]
            if step is None and steps and (len(steps) == 1 or not row["remaining"]):
                step = max(steps)
            if step not in steps:
                known = show_list((f"{step:.12g}" for step in steps), 12, "or")
                self._refuse(f"This must be a step of {name}: {known}.", "progress", index, "step")
            elif running is not None or step == reached:
                message = (
                    f"{name} cannot be this far, since step {reached:.12g} is still under way. Keep one row."
                )
                self._refuse(message, "progress", index, "step")
            else:
                reached, running = step, index if row["remaining"] else None
        return reached, running

    def _operation(
        self, job: int, number: int, step: float, ways: list[Way], is_last: bool, progress: int | None
    ) -> Operation:
        if len(ways) > 1:
            ways = sorted(ways, key=lambda way: self._park.precision(way.machine))
        if progress is None:
            offers = tuple(
                (way.machine, self._duration(job, way), *self._terms(way, is_last)) for way in ways
            )
        else:
            offers = self._running_on(ways, is_last, progress)
        if offers not in self._modes:
            self._modes[offers] = tuple(filter(self._fits, self._spread(offers)))
        if not self._modes[offers] and (unfit := self._spread(offers)):
            self._refuse_unfit(job, unfit, ways[-1])
        return Operation(number, step, self._modes[offers], *self._own_due(ways), progress is not None)

    def _spread(self, offers: tuple[Offer, ...]) -> list[Mode]:
        """Where several offers reach a machine, the last holds."""
        terms = {machine: offer[1:] for offer in offers for machine in self._park.members(offer[0])}
        return [Mode(machine, *terms[machine]) for machine in sorted(terms)]

    def _duration(self, job: int, way: Way) -> int:
        if way.table != "routings":
            return round(way.row["duration"] / self._step)
        quantity = self._tables["jobs"][job]["quantity"]
        exact = (way.row["setup"] + way.row["unit_time"] * (1 if quantity is None else quantity)) / self._step
        # 3 x 0.666667 hours are 2 hours.
        duration = max(1, math.ceil(exact - min(0.01, 2e-6 * exact)))
        if not exact:
            self._refuse("This step takes no time. Give a unit_time or a setup.", *way[:2], "unit_time")
        elif duration > limits.MOST_STEPS:
            message = f"This makes a step longer than the limit of {limits.MOST_STEPS:,} time steps."
            self._refuse(message, "jobs", job, "quantity")
        self.exact_work += exact
        self.rounded_work += duration
        return duration

    def _terms(self, way: Way, is_last: bool) -> tuple[int, bool, int | None, int]:
        row, crew = way.row, self._crew_index.get(way.row["crew"])
        people = 0 if crew is None else row["people"] or 1
        if crew is None and row["people"] is not None:
            self._refuse("People are taken from a crew. Name it, or leave this blank.", *way[:2], "people")
        elif crew is not None and people > self._crews[crew].people:
            has = (
                f"{row['crew']} is too small: it has {counted(self._crews[crew].people, 'person', 'people')}"
            )
            self._refuse(f"{has}, and this step needs {people:,}. Change one of the two.", *way[:2], "people")
        return 0 if is_last else round(row["wait"] / self._step), row["can_pause"], crew, people

    def _own_due(self, ways: list[Way]) -> tuple[int | None, float, float]:
        found: Row = {}
        for way in ways:
            for name in _OWN_DUE:
                value = way.row.get(name)
                if value is not None and (value or name == "due") and found.setdefault(name, value) != value:
                    message = (
                        f"Another row of this step has {show_number(found[name])}. A step has one {name}."
                    )
                    self._refuse(message, *way[:2], name)
        if "due" not in found:
            return None, 0, 0
        unit = 1 if self._step == 1 else self._step
        return round(found["due"] / self._step), *(found.get(name, 0) * unit for name in _OWN_DUE[1:])

    def _running_on(self, ways: list[Way], is_last: bool, index: int) -> tuple[Offer, ...]:
        row, park = self._tables["progress"][index], self._park
        able = {machine: way for way in ways for machine in park.members(way.machine)}
        places = park.members(park.spelt("progress", index))
        on = [machine for machine in places if machine in able]
        if len(on) != 1:
            if places and able:
                names = show_list((self._machines[machine].name for machine in able), 12, "or")
                self._refuse(f"Name the machine that this step is on: {names}.", "progress", index, "machine")
            return ()
        name = self._machines[on[0]].name
        if self._taken.setdefault(name, row["job"]) != row["job"]:
            message = f"{name} is at work on {self._taken[name]}, and does one job at a time."
            self._refuse(message, "progress", index, "machine")
        return ((name, self._tables.steps(row["remaining"]), *self._terms(able[on[0]], is_last)),)

    def _rota(self, mode: Mode) -> Rota:
        crew = None if mode.crew is None else self._crews[mode.crew].calendar
        return self._rotas.of(self._machines[mode.machine].calendar, crew)

    def _fits(self, mode: Mode) -> bool:
        rota = self._rota(mode)
        if mode.can_pause:
            return rota.weekly > 0 or rota.end_of(0, mode.duration) is not None
        return mode.duration <= self._longest(rota)

    def _refuse_unfit(self, job: int, modes: list[Mode], way: Way) -> None:
        machines = show_list((self._machines[mode.machine].name for mode in modes), joint="or")
        longest = int(max(self._longest(self._rota(mode)) for mode in modes))
        if modes[0].can_pause or not longest:
            message = f"{way.row['crew']} is never on shift with {machines} for this step. Change a calendar."
            self._refuse(message, *way[:2], "crew")
            return
        needs = self._clock.length(min(mode.duration for mode in modes))
        message = (
            f"This step of {self._tables['jobs'][job]['job']} cannot pause and fits no shift: "
            f"it takes {needs}, and the longest unbroken working time of {machines} is "
            f"{self._clock.length(longest)}. Let it pause, split it, or add overtime."
        )
        self._refuse(message, *way[:2], "can_pause")
