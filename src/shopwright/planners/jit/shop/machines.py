"""The shop's machines from its tables, with their groups, downtime and changeovers."""

from collections import defaultdict
from collections.abc import Sequence

from shopwright.planners.jit.shop.problem import Changeover, Machine
from shopwright.shopfloor.working_time import Stretch, merged
from shopwright.tables.faults import Fault
from shopwright.tables.parsed import Tables
from shopwright.tables.references import Names
from shopwright.tables.schema import Row
from shopwright.tables.wording import quoted

LONE_MACHINE = "Machine"


class Park:
    """The machines, found by their own name or their group's. Adds to `faults` what it cannot find."""

    def __init__(self, tables: Tables, faults: list[Fault]) -> None:
        self._tables, self._faults = tables, faults
        named = dict.fromkeys(row["machine"] for name in ("operations", "routings") for row in tables[name])
        rows = tables["machines"] or [{"machine": name} for name in named if name is not None]
        self.is_named = bool(rows)
        self.rows: list[Row] = rows or [{"machine": LONE_MACHINE}]
        self.index = {row["machine"]: index for index, row in enumerate(self.rows)}
        self._members = self._groups() | {name: [index] for name, index in self.index.items()}
        self._names = Names(self._members)

    def spelt(self, table: str, index: int) -> str | None:
        """The machine or group in a row, as `machines` spells it. None where it is blank."""
        name = self._tables[table][index]["machine"]
        if name is None or not self.is_named:
            return None
        if (found := self._names.find(name)) is None:
            lead = "No machine can do this step: " if table in ("operations", "routings") else ""
            message = f"{lead}{quoted(name)} is neither a machine nor a group. {self._names.suggestion(name)}"
            self._faults.append(self._tables.fault(message, table, index, "machine"))
        return found or name

    def members(self, name: str | None) -> Sequence[int]:
        return range(len(self.rows)) if name is None else self._members.get(name, ())

    def precision(self, name: str | None) -> int:
        """Of two rows that reach one machine, the more precise holds."""
        return 0 if name is None else 2 if name in self.index else 1

    def machines(self, calendars: dict[str, int], families: dict[str, int]) -> tuple[Machine, ...]:
        stops, changeovers = self._stops(), self._changeovers(families)
        everywhere, machines = merged(stops[None]), []
        for row in self.rows:
            name, group = row["machine"], row.get("group")
            reach = dict.fromkeys((name, group, None))
            own = [stop for each in reach if each is not None for stop in stops[each]]
            machines.append(
                Machine(
                    name=name,
                    group=group,
                    calendar=calendars.get(row.get("calendar") or ""),
                    initial_family=families.get(row.get("initial_family") or ""),
                    downtime=merged((*own, *everywhere)) if own else everywhere,
                    changeovers=tuple(changeovers[each] for each in reach if each in changeovers),
                )
            )
        return tuple(machines)

    def _groups(self) -> dict[str, list[int]]:
        groups, machines = defaultdict(list), Names(self.index)
        for index, row in enumerate(self.rows):
            if (group := row.get("group")) is None:
                continue
            groups[group].append(index)
            if machines.find(group) not in (None, row["machine"]):
                message = f"{quoted(group)} names both a group and another machine. Rename one of the two."
                self._faults.append(self._tables.fault(message, "machines", index, "group"))
        return groups

    def _stops(self) -> dict[str | None, list[Stretch]]:
        tables, stops = self._tables, defaultdict(list)
        for index, row in enumerate(tables["downtime"]):
            stop = (max(0, tables.steps(row["start"])), tables.steps(row["end"]))
            stops[self.spelt("downtime", index)].append(stop)
        return stops

    def _changeovers(
        self, families: dict[str, int]
    ) -> dict[str | None, dict[tuple[int | None, int], Changeover]]:
        """Rows of families that no job or machine has today are left out."""
        tables, rows = self._tables, defaultdict[str | None, dict[tuple[int | None, int], Changeover]](dict)
        for index, row in enumerate(tables["changeovers"]):
            name = self.spelt("changeovers", index)
            if row["to"] in families and (row["from"] is None or row["from"] in families):
                pair = (families.get(row["from"]), families[row["to"]])
                if pair in rows[name]:
                    message = "With one machine, this changeover is given twice. Keep one row."
                    self._faults.append(tables.fault(message, "changeovers", index, "machine"))
                rows[name][pair] = Changeover(tables.steps(row["time"]), row["cost"])
        return dict(rows)
