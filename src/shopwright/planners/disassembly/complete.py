"""Complete disassembly where the modes are given, and no table says which items are residuals.

An item whose modes all lead to the same children, by different ways, is a parent, and the items that
only some of those ways pass through are its residuals.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce

from shopwright.planners.disassembly.model import Item, Mode, Names, by_input


def complete_modes(
    items: dict[str, Item],
    modes: list[Mode],
    demand: Iterable[tuple[str, int]],
    returns: Iterable[tuple[str, int]],
) -> list[Mode]:
    """The modes with every residual taken apart at once. `items` has parents first."""
    modes_of = by_input(modes)
    residuals = residuals_among(list(items), modes_of) - {item for item, _ in demand}
    returned = {item for item, _ in returns}
    names = Names(mode.name for mode in modes)
    complete: dict[str, list[Mode]] = {}
    for item in reversed(items):
        cheapest: dict[tuple, Mode] = {}
        kept = []
        for mode in modes_of.get(item, []):
            if residuals.isdisjoint(mode.yields):
                kept.append(mode)
                continue
            series = _series(mode, {name: complete[name] for name in residuals.intersection(mode.yields)})
            outcome = frozenset(series.good.items()), frozenset(series.work), series.lead_time
            cheapest[outcome] = min(cheapest.get(outcome, series), series, key=lambda way: way.figures)
        complete[item] = kept + [
            replace(way, name=names.new(f"take {item} apart")) for way in cheapest.values()
        ]
    return [
        mode
        for name, item in items.items()
        if name not in residuals or item.initial_stock or item.can_be_bought or name in returned
        for mode in complete[name]
    ]


def _series(mode: Mode, ways: dict[str, list[Mode]]) -> Mode:
    """A mode, followed by the cheapest way to finish each residual that it leaves."""
    finishes = (min(ways[item], key=lambda way: way.figures) for item in mode.yields if item in ways)
    return reduce(Mode.then, finishes, mode)


def residuals_among(order: list[str], modes_of: dict[str, list[Mode]]) -> set[str]:
    rank = {item: place for place, item in enumerate(order)}
    children: dict[str, Counter[str]] = {}
    residuals: set[str] = set()
    for item in reversed(order):
        if item in modes_of and (met := _meeting_point(modes_of[item], children, rank)):
            children[item], passed = met
            residuals |= passed
    return residuals


def _meeting_point(
    modes: list[Mode], children: dict[str, Counter[str]], rank: dict[str, int]
) -> tuple[Counter[str], set[str]] | None:
    """The first yields on which all these modes agree, and the items taken apart to get there."""
    ways, passed = [Counter(mode.yields) for mode in modes], set()
    while disputed := {
        item for way in ways for item in way if any(way[item] != other[item] for other in ways)
    }:
        item = min(disputed, key=rank.__getitem__)
        if item not in children:
            return None
        passed.add(item)
        agreed = min(way[item] for way in ways)
        for way in ways:
            extra = way[item] - agreed
            way -= Counter({item: extra})
            way += Counter({child: extra * count for child, count in children[item].items()})
    return ways[0], passed
