"""Finds where a fractional plan cannot pass the demand for one item.

Every unit of the item that is delivered in a span of periods has travelled, inside its parents, through
stocks and modes. A stock or a mode passes no more of it than its units contain, and a mode passes no more
than its setup times the demand that is still to come. A maximum flow finds the minimum cut.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import inner_kernel, kernel

SOURCE = 0
_EMPTY = 1e-7


class Graph(NamedTuple):
    """Arcs come in pairs, each followed by its reverse, and are listed by head."""

    tail: Ints
    first_into: Ints
    into: Ints
    content: Floats  # of each pair: the units of the item that it can carry
    setup: Floats  # infinite where no setup limits it
    period: Ints
    room: Floats  # scratch, by arc
    via: Ints  # scratch, by node
    queue: Ints


def new_graph(nodes: int, tail: Ints, head: Ints, content: Floats, setup: Floats, period: Ints) -> Graph:
    kept = (content > _EMPTY) & (setup > _EMPTY)
    tails, heads = (
        np.column_stack([one[kept], other[kept]]).ravel() for one, other in ((tail, head), (head, tail))
    )
    into = np.argsort(heads, kind="stable")
    first_into = np.searchsorted(heads[into], np.arange(nodes + 1))
    scratch = np.zeros(len(tails)), np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    return Graph(tails, first_into, into, content[kept], setup[kept], period[kept], *scratch)


@kernel
def shortfalls(
    graph: Graph, sinks: Ints, demand: Floats, on_time: Floats, spans: Ints, short: Floats, cut_off: Flags
) -> None:
    """For each span, the demand that cannot pass, and the nodes on the demand's side of the minimum cut."""
    to_come = np.zeros(len(demand) + 1)
    for span in range(len(spans)):
        first, last = spans[span, 0], spans[span, 1]
        for period in range(len(demand) - 1, -1, -1):
            to_come[period] = to_come[period + 1] + (demand[period] if first <= period <= last else 0.0)
        for pair in range(len(graph.content)):
            limit = (
                graph.setup[pair] * to_come[graph.period[pair]] if graph.setup[pair] < math.inf else math.inf
            )
            graph.room[2 * pair], graph.room[2 * pair + 1] = min(graph.content[pair], limit), 0.0
        for period in range(first, last + 1):
            short[span] += _augment(graph, sinks[period], on_time[period], cut_off[span])


@inner_kernel
def _augment(graph: Graph, sink: int, lack: float, cut_off: Flags) -> float:
    """Draws flow to a sink, and returns what is lacking. Nodes that the source cannot reach stay so."""
    while lack > _EMPTY:
        reached = _search_back(graph, sink, cut_off)
        if not cut_off[SOURCE]:
            return lack
        for place in range(reached):
            cut_off[graph.queue[place]] = False
        flow, node = lack, SOURCE
        while node != sink:
            flow, node = min(flow, graph.room[graph.via[node]]), graph.tail[graph.via[node] ^ 1]
        lack, node = lack - flow, SOURCE
        while node != sink:
            graph.room[graph.via[node]] -= flow
            graph.room[graph.via[node] ^ 1] += flow
            node = graph.tail[graph.via[node] ^ 1]
    return 0.0


@inner_kernel
def _search_back(graph: Graph, sink: int, seen: Flags) -> int:
    if seen[sink]:
        return 0
    graph.queue[0], seen[sink], done, reached = sink, True, 0, 1
    while done < reached and not seen[SOURCE]:
        node = graph.queue[done]
        done += 1
        for place in range(graph.first_into[node], graph.first_into[node + 1]):
            arc = graph.into[place]
            if graph.room[arc] > _EMPTY and not seen[graph.tail[arc]]:
                seen[graph.tail[arc]], graph.via[graph.tail[arc]] = True, arc
                graph.queue[reached] = graph.tail[arc]
                reached += 1
    return reached
