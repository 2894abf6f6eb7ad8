"""Cuts for one demanded item.

Take any set of stocks, by item and period, that holds the item's own stock in a span of periods. All that
is delivered in the span has entered the set: bought, carried in from the period before, or yielded by a
mode whose input lies outside. A mode's share is at most its yield, and at most its setup times the demand
still to come. Demand that is late or lost need not enter. Where no stock is carried in, every variable is a
whole number, so the sum can be rounded too.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.planners.disassembly.bound.flow import SOURCE, Graph, new_graph, shortfalls
from shopwright.planners.disassembly.milp import Flows
from shopwright.planners.disassembly.network import Network

_LONGEST_SPAN = 4  # in periods with demand
_TURNS, _MOST_IN_A_TURN = 4, 8
_WORTH_A_CUT = 1e-3
_NOISE = 1e-9  # of sums of fractional yields


class Cut(NamedTuple):
    """The sum of the terms is at least `least`."""

    variables: Ints
    coefficients: Floats
    least: float

    def shortfall(self, values: Floats) -> float:
        return self.least - float(self.coefficients @ values[self.variables])


class Separator:
    """Finds cuts among the items and modes through which one demanded item can come."""

    def __init__(self, flows: Flows, limits: Floats, item: int) -> None:
        network, content = flows.network, _content(flows.network, item)
        items, entries = np.flatnonzero(content), np.flatnonzero(content[network.yield_item])
        modes, self._yield_mode = np.unique(network.yield_mode[entries], return_inverse=True)
        self._input, self._yield_item = (
            np.searchsorted(items, ends) for ends in (network.input[modes], network.yield_item[entries])
        )
        self._yield_content = network.yield_count[entries] * content[network.yield_item[entries]]
        self._content, self._given = content[items], content[items, None] * network.arrivals[items]
        self._runs, self._setups, self._limits = flows["runs"][modes], flows["setups"][modes], limits[modes]
        self._stock, self._purchases = flows["stock"][items], flows["purchases"][items]
        self._arrival, self._is_fractional = network.arrival[modes], network.is_fractional[items]
        self._shortages = {name: flows[name][item] for name in ("backlog", "lost") if name in flows.variables}
        self._can_buy, self._demand = network.most.purchases[items] > 0, network.demand[item]
        self._item_node = 1 + np.arange(self._stock.size).reshape(self._stock.shape)
        self._mode_node = 1 + self._stock.size + np.arange(self._runs.size).reshape(self._runs.shape)
        due = np.flatnonzero(self._demand).tolist()
        self._spans = [
            np.array([(first, last) for first in due[max(0, place + 1 - _LONGEST_SPAN) : place + 1]])
            for place, last in enumerate(due)
        ]

    def setup_cuts(self, values: Floats) -> Iterator[Cut]:
        """For each period with demand, the cut of the span up to it that falls shortest."""
        graph, due_by = self._graph(values), np.append(0, self._demand.cumsum())
        on_time = self._on_time(values)
        demand = self._demand * (on_time > 0)
        for spans in self._spans:
            short, cut_off = np.zeros(len(spans)), np.zeros((len(spans), len(graph.via)), bool)
            shortfalls(graph, self._item_node[-1], demand, on_time, spans, short, cut_off)
            share = short / (due_by[spans[:, 1] + 1] - due_by[spans[:, 0]])
            if share.max() > _WORTH_A_CUT:
                first, last = spans[share.argmax()]
                inside = cut_off[share.argmax()][self._item_node[:, : last + 1]]
                if cut := self._cut(inside, demand * (np.arange(len(demand)) >= first), values):
                    yield cut

    def rounding_cuts(self, values: Floats, turn: int) -> Iterator[Cut]:
        """Cuts that round up the runs or purchases so far. The periods take turns."""
        due = np.flatnonzero(self._demand)
        for last in {due[0], due[-1], *due[turn % _TURNS :: _TURNS][:_MOST_IN_A_TURN]}:
            best, depth = None, _WORTH_A_CUT
            for size in np.unique(self._content):
                inside = np.repeat(self._content[:, None] <= size, last + 1, axis=1)
                for cut in _roundings(self._cut(inside, self._demand, values), values):
                    # A unit higher up the structure is dearer, so its fraction counts for more.
                    if (shortfall := cut.shortfall(values) * math.sqrt(size)) > depth:
                        best, depth = cut, shortfall
            if best is not None:
                yield best

    def _on_time(self, values: Floats) -> Floats:
        return np.maximum(self._demand - sum(values[short] for short in self._shortages.values()), 0)

    def _graph(self, values: Floats) -> Graph:
        item, mode, content = self._item_node, self._mode_node, self._content[:, None]
        runs, period = values[self._runs], np.arange(len(self._demand))
        supply, arrival = content * values[self._purchases] + self._given, self._arrival[self._yield_mode]
        mode_content = np.bincount(self._yield_mode, self._yield_content, len(mode))[:, None]
        families: list[tuple[ArrayLike, ...]] = [
            (SOURCE, item, supply, math.inf, period),
            (item[:, :-1], item[:, 1:], content * values[self._stock[:, :-1]], math.inf, period[1:]),
            (item[self._input], mode, mode_content * runs, values[self._setups], self._arrival),
            (
                mode[self._yield_mode],
                item[self._yield_item[:, None], arrival % len(period)],
                self._yield_content[:, None] * runs[self._yield_mode] * (arrival < len(period)),
                math.inf,
                period,
            ),
        ]
        columns = zip(*(np.broadcast_arrays(*family) for family in families), strict=True)
        return new_graph(
            1 + item.size + mode.size,
            *(np.concatenate([part.ravel() for part in parts]) for parts in columns),
        )

    def _cut(self, inside: Flags, demand: Floats, values: Floats) -> Cut | None:
        """The cut of a set of stocks, for as much of this demand as lies inside it."""
        end = inside.shape[1]
        demand = demand[:end] * inside[-1]
        if (least := demand.sum() - (self._given[:, :end] * inside).sum()) <= _NOISE * demand.sum():
            return None
        runs, setups, limits = self._runs[:, :end], self._setups[:, :end], self._limits[:, :end]
        arrival, gain = np.minimum(self._arrival[:, :end], end), np.zeros(runs.shape)
        to_come = np.append(demand[::-1].cumsum()[::-1], 0)[arrival]
        lands_inside = inside[self._yield_item[:, None], arrival[self._yield_mode] % end]
        np.add.at(gain, self._yield_mode, self._yield_content[:, None] * lands_inside)
        enters = (gain > 0) & ~inside[self._input] & (limits > 0) & (to_come > 0)
        by_setup = (
            enters & (to_come * values[setups] <= gain * values[runs] + 1e-9) & (to_come < gain * limits)
        )
        by_runs, bought = enters & ~by_setup, inside & self._can_buy[:, :end]
        carried = inside[:, 1:] & ~inside[:, :-1]
        # What is late within the span comes all the same, unless a setup's share has left it out.
        is_open = np.append(demand[1:] == 0, True) | np.isin(np.arange(1, end + 1), arrival[by_setup])
        short = [
            each[:end][(demand > 0) & (is_open | (name == "lost"))] for name, each in self._shortages.items()
        ]
        terms = [
            (setups[by_setup], to_come[by_setup]),
            (runs[by_runs], gain[by_runs]),
            (self._purchases[:, :end][bought], self._content[bought.nonzero()[0]]),
            *((variables, np.ones(len(variables))) for variables in short),
        ]
        terms = [(variables, np.minimum(coefficients, least)) for variables, coefficients in terms]
        content = np.where(self._is_fractional, self._content, np.minimum(self._content, least))
        terms.append((self._stock[:, : end - 1][carried], content[carried.nonzero()[0]]))
        variables, coefficients = map(np.concatenate, zip(*terms, strict=True))
        return Cut(variables, coefficients, float(least))


def _content(network: Network, item: int) -> Floats:
    """The most units of `item` that one unit of each item can give."""
    content = [0.0] * len(network.items)
    content[item] = 1.0
    for mode in reversed(range(network.first_mode[item])):
        gives = sum(count * content[child] for child, count in network.yields[mode])
        content[network.input[mode]] = max(content[network.input[mode]], gives)
    return np.array(content)


def _roundings(cut: Cut | None, values: Floats) -> Iterator[Cut]:
    """The mixed-integer roundings of a cut, by each coefficient in use."""
    for divisor in np.unique(cut.coefficients[values[cut.variables] > 1e-6]) if cut else ():
        if cut and (rest := cut.least % divisor) > _NOISE * cut.least:
            coefficients = cut.coefficients // divisor + np.minimum(cut.coefficients % divisor / rest, 1)
            yield Cut(cut.variables, coefficients, cut.least // divisor + 1)
