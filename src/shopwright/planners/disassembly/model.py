"""A disassembly problem: items, the modes that turn one into others, demand and capacity."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

from shopwright.engine.tolerance import lean
from shopwright.tables.names import fold
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_list


@dataclass(frozen=True)
class Item:
    name: str
    holding_cost: float = 0
    purchase_cost: float | None = None
    initial_stock: int = 0
    disposal_cost: float | None = None
    purchase_limit: int | None = None
    residual_of: tuple[str, ...] = ()  # a derived residual: the parents that it can be left of

    @property
    def can_be_bought(self) -> bool:
        return self.purchase_cost is not None and self.purchase_limit != 0


class Figures(NamedTuple):
    """What a mode takes."""

    cost: float = 0
    time: float = 0
    setup_cost: float = 0
    setup_time: float = 0

    @classmethod
    def of(cls, row: Row) -> "Figures":
        return cls(row["cost"], lean(row["time"]), row["setup_cost"], lean(row["setup_time"]))

    def then(self, other: "Figures", times: int = 1) -> "Figures":
        """Two steps done as one: their work adds up, and the larger setup serves both."""
        return Figures(
            self.cost + times * other.cost,
            self.time + times * other.time,
            max(self.setup_cost, other.setup_cost),
            max(self.setup_time, other.setup_time),
        )


@dataclass(frozen=True)
class Mode:
    name: str
    input: str
    yields: dict[str, int]
    figures: Figures
    steps: tuple[tuple[int, int], ...]  # the rows of `modes` or `structure` that one run does, and how often

    @property
    def meaning(self) -> str:
        gives = show_list((amount(count, item) for item, count in self.yields.items()), most=12)
        return f"{self.input} gives {gives or 'nothing'}"


@dataclass(frozen=True)
class Disassembly:
    tables: Tables
    items: dict[str, Item]  # each before all that it yields
    modes: dict[str, Mode]  # in the order of their inputs
    demand: dict[tuple[str, int], int]  # by item and period
    capacity: list[float | None]  # of period 1, 2, ...

    @property
    def periods(self) -> range:
        return range(1, len(self.capacity) + 1)

    def item_named(self, name: str) -> Item | None:
        return self.items.get(name) or self._items_folded.get(fold(name))

    def mode_named(self, name: str) -> Mode | None:
        return self.modes.get(name) or self._modes_folded.get(fold(name))

    @cached_property
    def _items_folded(self) -> dict[str, Item]:
        return {fold(name): item for name, item in self.items.items()}

    @cached_property
    def _modes_folded(self) -> dict[str, Mode]:
        return {fold(name): mode for name, mode in self.modes.items()}


def amount(count: int, item: str) -> str:
    return item if count == 1 else f"{count} × {item}"


def parents_first(items: Iterable[str], links: Iterable[tuple[str, str]]) -> list[str]:
    """The items, each before all that it yields. Raises `graphlib.CycleError`."""
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(items, ()))
    for parent, child in links:
        sorter.add(child, parent)
    return list(sorter.static_order())


def links_of(modes: Iterable[Mode]) -> list[tuple[str, str]]:
    return [(mode.input, item) for mode in modes for item in mode.yields]


def by_input(modes: Iterable[Mode]) -> dict[str, list[Mode]]:
    grouped: dict[str, list[Mode]] = {}
    for mode in modes:
        grouped.setdefault(mode.input, []).append(mode)
    return grouped


class Names:
    """Hands out names that differ from all before them, in more than letter case and spacing."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {fold(name) for name in taken}

    def new(self, wish: str) -> str:
        name, copy = wish, 1
        while fold(name) in self._taken:
            copy += 1
            name = f"{wish} #{copy}"
        self._taken.add(fold(name))
        return name
