"""A line with a short memory, as a graph that grows where forgetting pays.

A node is a state. An arc launches one model and leads to the true next state if that is a node, and
otherwise to what the same launch would leave had the oldest units never run. That state is nowhere
larger, so no path costs more than the sequence it spells. Node 0 is the empty line.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel
from shopwright.planners.sequence.line import NONE, Line
from shopwright.planners.sequence.states import launch, state_size, state_weights

Nodes = NDArray[np.int32]


class Arcs(NamedTuple):
    head: Nodes  # by node and model
    cost: Floats  # by stage, node and model


class Graph:
    def __init__(self, line: Line, units: int) -> None:
        self._line, self._units = line, units
        models = len(line.extra)
        # Positions differ in cost while the first windows fill, and at the very end. A stage is priced
        # at its first position, which is its cheapest.
        fills = np.unique(line.window - 1)
        self._firsts = np.unique([0, *fills[:: max(1, len(fills) // 3)], *fills[-1:], units - 1])
        self.stages: Ints = np.searchsorted(self._firsts, np.arange(units), "right") - 1
        self.arcs = Arcs(np.zeros((0, models), np.int32), np.zeros((len(self._firsts), 0, models)))
        self.exact = np.zeros((0, models), bool)  # the arcs that forget nothing
        self._states = np.zeros((0, state_size(line)))
        self._origin = np.zeros(0, np.int64)  # the arc that first led to each node
        self._shorter = np.zeros(0, np.int32)  # each node without its oldest units
        empty = np.zeros((1, state_size(line)))
        self._known = {empty.tobytes(): 0}
        self._append(empty, np.array([NONE]), np.zeros(1, np.int32), np.zeros((1, models), np.int32))

    def __len__(self) -> int:
        return len(self._states)

    def remember(self, arcs: Ints) -> None:
        """Lead these arcs, numbered by node and then model, to their true next states."""
        states = np.empty((len(arcs), self._states.shape[1]))
        _follow(self._line, self._states, arcs, states)
        known, before = self._known, len(self)
        # Keys are exact, so states that differ by rounding stay apart, which is harmless.
        heads = np.array([known.setdefault(state.tobytes(), len(known)) for state in states], np.int32)
        nodes, firsts = np.unique(heads, return_index=True)
        new = firsts[nodes >= before]
        shorter = self.arcs.head.flat[arcs[new]]
        self._append(states[new], arcs[new], shorter, self.arcs.head[shorter])
        self.arcs.head.flat[arcs], self.exact.flat[arcs] = heads, True
        memory = self._states @ state_weights(self._line)
        for _ in range(3):
            _relink(self.arcs.head, self._origin, self._shorter, memory)

    def _append(self, states: Floats, origins: Ints, shorter: Nodes, head: Nodes) -> None:
        shape = head.shape
        cost = np.empty((len(self._firsts), *shape))
        _price(self._line, states, self._firsts, self._units, cost, np.empty(states.shape[1]))
        self.arcs = Arcs(np.concatenate([self.arcs.head, head]), np.concatenate([self.arcs.cost, cost], 1))
        self.exact = np.concatenate([self.exact, np.zeros(shape, bool)])
        self._states = np.concatenate([self._states, states])
        self._origin = np.concatenate([self._origin, origins])
        self._shorter = np.concatenate([self._shorter, shorter])


@bare_kernel
def _follow(line: Line, states: Floats, arcs: Ints, after: Floats) -> None:
    for index in range(len(arcs)):
        node, model = divmod(arcs[index], len(line.extra))
        launch(line, states[node], model, index, index, after[index])


@bare_kernel
def _price(line: Line, states: Floats, firsts: Ints, units: int, cost: Floats, spare: Floats) -> None:
    for stage in range(len(firsts)):
        for node in range(len(states)):
            for model in range(len(line.extra)):
                cost[stage, node, model] = launch(line, states[node], model, firsts[stage], units, spare)


@bare_kernel
def _relink(head: Nodes, origin: Ints, shorter: Nodes, memory: Floats) -> None:
    """Lead each arc to a node that remembers more, if there is one, as a string-matching automaton does."""
    models = head.shape[1]
    for node in range(1, len(head)):
        parent, last = divmod(origin[node], models)
        while parent != 0 and head[parent, last] == node:
            parent = shorter[parent]
        if memory[shorter[node]] < memory[head[parent, last]] < memory[node]:
            shorter[node] = head[parent, last]
        for model in range(models):
            if memory[head[shorter[node], model]] > memory[head[node, model]]:
                head[node, model] = head[shorter[node], model]
