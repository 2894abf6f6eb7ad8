"""Derives modes and residuals from a product structure.

Names depend on the structure's names alone, not on the order of its rows, so that a plan written today
can be read against tomorrow's data.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from shopwright.planners.disassembly.model import (
    Amount,
    Centre,
    Figures,
    Item,
    Mode,
    Names,
    Step,
    amount,
    good_units,
)
from shopwright.tables.faults import InputError
from shopwright.tables.names import fold
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import show_list

MOST_RESIDUALS = 5_000  # of one parent
MOST_CHILDREN = 300
MOST_MODES = 100_000


class Child(NamedTuple):
    name: str
    quantity: int
    figures: Figures
    after: frozenset[str]  # siblings that are still on and must come off first
    good: Amount
    centre: Centre
    lead_time: int


Children = tuple[Child, ...]  # in order of name


class Residual(NamedTuple):
    """All that tells one residual from another."""

    children: Children
    holding_cost: float


@dataclass(frozen=True)
class Parent:
    name: str
    rows: dict[str, int]  # of each child, in the order of the structure
    children: Children
    residual_holding_cost: float

    @property
    def row(self) -> int:
        return min(self.rows.values())

    def mode(
        self, name: str, input: str, removed: list[Child], freed: Children, left: str | None = None
    ) -> Mode:
        """The removal of these children, which frees them, any last one, and the residual that is `left`."""
        rest = {left: 1} if left else {}
        return Mode(
            name,
            input,
            {child.name: child.quantity for child in freed} | rest,
            {child.name: child.good for child in freed} | rest,
            tuple(Step(self.rows[child.name], child.figures, child.centre) for child in removed),
            max(child.lead_time for child in removed),
        )


def derive(tables: Tables, items: dict[str, Item]) -> tuple[list[Item], list[Mode]]:
    """The residuals and modes of the `structure` table, whose `after` must hold no cycle."""
    parents, mode_names = _parents(tables, items), Names()
    if not tables.settings["partial"]:
        return [], [_complete_mode(parent, mode_names) for parent in parents]
    owners = _owners(tables, parents)
    names = _residual_names(
        owners, Names(row[end] for row in tables["structure"] for end in ("parent", "child"))
    )
    modes = []
    for parent in parents:
        whole = Residual(parent.children, parent.residual_holding_cost)
        modes += _removals(parent.name, whole, parent, names, mode_names)
    for residual, name in names.items():
        modes += _removals(name, residual, owners[residual][0], names, mode_names)
    residuals = [
        Item(
            name,
            residual.holding_cost,
            disposal_cost=tables.settings["residual_disposal_cost"],
            residual_of=tuple(parent.name for parent in owners[residual]),
        )
        for residual, name in names.items()
    ]
    return residuals, modes


def _parents(tables: Tables, items: dict[str, Item]) -> list[Parent]:
    children: dict[str, list[Child]] = {}
    rows: dict[str, dict[str, int]] = {}
    for index, row in enumerate(tables["structure"]):
        child = Child(
            row["child"],
            row["quantity"],
            Figures.of(row),
            frozenset(row["after"]),
            good_units(row),
            row["centre"],
            row["lead_time"],
        )
        children.setdefault(row["parent"], []).append(child)
        rows.setdefault(row["parent"], {})[child.name] = index
    holding = tables.settings["residual_holding_cost"]
    return [
        Parent(
            name,
            rows[name],
            tuple(sorted(children[name])),
            items[name].holding_cost if holding is None else holding,
        )
        for name in sorted(children)
    ]


def _complete_mode(parent: Parent, names: Names) -> Mode:
    """The cheapest series of removals leaves the dearest child for last, where it is free."""
    in_the_way = {name for child in parent.children for name in child.after}
    last = max((child for child in parent.children if child.name not in in_the_way), key=lambda c: c.figures)
    removed = [child for child in parent.children if child is not last] or [last]
    mode = parent.mode(names.new(f"take {parent.name} apart"), parent.name, removed, parent.children)
    return replace(mode, lead_time=max(child.lead_time for child in parent.children))


def _without(children: Children, gone: Child) -> Children:
    return tuple(
        child._replace(after=child.after - {gone.name}) if gone.name in child.after else child
        for child in children
        if child is not gone
    )


def _owners(tables: Tables, parents: list[Parent]) -> dict[Residual, list[Parent]]:
    """Every residual, with the parents that it can be left of."""
    owners: dict[Residual, list[Parent]] = {}
    mode_count = 0
    for parent in parents:
        for children in _residuals(tables, parent):
            shared_by = owners.setdefault(Residual(children, parent.residual_holding_cost), [])
            mode_count += 0 if shared_by else sum(not child.after for child in children)
            shared_by.append(parent)
        if mode_count > MOST_MODES:
            message = (
                f"with {parent.name} the structure gives more than {MOST_MODES:,} modes. Order the children "
                "of the largest parents with `after`, or set partial to no."
            )
            raise InputError([tables.fault(message, "structure", parent.row, "parent")])
    return owners


def _residuals(tables: Tables, parent: Parent) -> list[Children]:
    found: dict[Children, None] = {}
    waiting = [parent.children]
    while waiting:
        children = waiting.pop()
        if len(found) > MOST_RESIDUALS or len(children) > MOST_CHILDREN:
            raise InputError([tables.fault(_too_many(parent), "structure", parent.row, "parent")])
        for child in children if len(children) > 2 else ():
            if not child.after and (rest := _without(children, child)) not in found:
                found[rest] = None
                waiting.append(rest)
    return list(found)


def _too_many(parent: Parent) -> str:
    count = len(parent.children)
    if count > MOST_CHILDREN:
        return (
            f"{parent.name} has {count:,} children, and the limit for partial disassembly is "
            f"{MOST_CHILDREN}. Group them into subassemblies, or set partial to no."
        )
    return (
        f"{parent.name} has {count} children that can come off in so many orders that they leave more than "
        f"{MOST_RESIDUALS:,} different residuals. Say which must come off first with `after`, group some "
        "into a subassembly, or set partial to no."
    )


def _residual_names(owners: dict[Residual, list[Parent]], names: Names) -> dict[Residual, str]:
    """A residual is named after its parent, or after its contents where several parents share it."""
    contents = {
        residual: " + ".join(amount(child.quantity, child.name) for child in residual.children)
        for residual, parents in owners.items()
        if len(parents) > 1
    }
    uses = Counter(map(fold, contents.values()))
    return {
        residual: names.new(
            contents[residual]
            if residual in contents and uses[fold(contents[residual])] == 1
            else _what_is_left(parents[0], residual)
        )
        for residual, parents in owners.items()
    }


def _what_is_left(parent: Parent, residual: Residual) -> str:
    left = dict.fromkeys(child.name for child in residual.children)
    gone = [child.name for child in parent.children if child.name not in left]
    if len(gone) <= len(left):
        return f"{parent.name} without {show_list(gone, MOST_CHILDREN)}"
    return f"{parent.name} with only {show_list(left, MOST_CHILDREN)}"


def _removals(
    name: str, residual: Residual, parent: Parent, residuals: dict[Residual, str], names: Names
) -> list[Mode]:
    children = residual.children
    free = [child for child in children if not child.after]
    if len(children) == 2 and (best := _never_worse(free)):
        return [parent.mode(names.new(f"split {name}"), name, [best], children)]
    modes = []
    for child in free:
        rest = _without(children, child)
        left = residuals[Residual(rest, residual.holding_cost)] if len(rest) > 1 else None
        freed = (child,) if left else (child, *rest)
        modes.append(parent.mode(names.new(f"take {child.name} off {name}"), name, [child], freed, left))
    return modes


def _never_worse(children: list[Child]) -> Child | None:
    """The child whose removal is at least as good as any other's on every figure.

    Another centre may have time to spare, and a longer lead time saves holding, so neither is ever worse.
    """
    least = Figures(*map(min, zip(*(child.figures for child in children), strict=True)))
    takes_time = bool(least.time or least.setup_time)
    if len({(child.lead_time, takes_time and child.centre) for child in children}) > 1:
        return None
    return next((child for child in children if child.figures == least), None)
