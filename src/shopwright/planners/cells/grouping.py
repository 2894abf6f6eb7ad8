"""A period's part-by-machine matrix, ordered into the blocks that its cells make."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from shopwright.planners.cells.problem import Cells, Pair
from shopwright.tables.schema import Plan


@dataclass(frozen=True)
class Grouping:
    """Of one plant. A type that stands in two cells is two columns. A part that is not made has no row."""

    stations: list[Pair]  # the columns: cell and machine type, cell after cell
    families: dict[str, str]  # the rows: each part's cell, cell after cell
    visits: dict[str, dict[Pair, list[int]]]  # part -> station -> the steps done there

    def outside(self, part: str) -> list[Pair]:
        """The part's exceptional elements."""
        return [station for station in self.visits[part] if station[0] != self.families[part]]

    @property
    def ones(self) -> int:
        return sum(map(len, self.visits.values()))

    @property
    def exceptions(self) -> int:
        return sum(len(self.outside(part)) for part in self.families)

    @property
    def voids(self) -> int:
        widths = Counter(cell for cell, _ in self.stations)
        return sum(widths[cell] for cell in self.families.values()) - (self.ones - self.exceptions)

    @property
    def efficacy(self) -> float:
        """1 where no part leaves its cell, and each uses all of it."""
        return (self.ones - self.exceptions) / (self.ones + self.voids)


def groupings(model: Cells, plan: Plan) -> dict[int, Grouping]:
    """By period, where anything is made."""
    stations: dict[int, dict[Pair, None]] = defaultdict(dict)
    visits: dict[int, dict[str, dict[Pair, list[int]]]] = defaultdict(lambda: defaultdict(dict))
    for row in plan.get("layout", []):
        if row["count"]:
            stations[row["period"]][row["cell"], row["machine"]] = None
    for row in sorted(plan.get("work", []), key=lambda row: row["step"]):
        if row["quantity"]:
            visits[row["period"]][row["part"]].setdefault((row["cell"], row["machine"]), []).append(
                row["step"]
            )
    order = {cell: place for place, (_, cell) in enumerate(model.cells)}
    return {period: _grouping(list(stations[period]), visits[period], order) for period in sorted(visits)}


def _grouping(
    stations: list[Pair], visits: dict[str, dict[Pair, list[int]]], order: dict[str, int]
) -> Grouping:
    """A part belongs to the cell where it visits the most machine types, and of those to the smallest."""
    widths, families = Counter(cell for cell, _ in stations), {}
    for part, visited in visits.items():
        ones = Counter(cell for cell, _ in visited)
        families[part] = min((-count, widths[cell], order[cell], cell) for cell, count in ones.items())[-1]
    return Grouping(
        sorted(stations, key=lambda station: order[station[0]]),
        dict(sorted(families.items(), key=lambda family: order[family[1]])),
        dict(visits),
    )
