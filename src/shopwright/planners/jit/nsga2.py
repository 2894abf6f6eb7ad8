"""The published method, NSGA-II, over an order of pieces.

Each job has four genes: the places of its body and of its tail in the order, the share of its work that
is tail, and how much of its slack it spends waiting.
"""

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.nsga2 import Genome, evolve
from shopwright.engine.search import Search
from shopwright.planners.jit.first import OpenTime, around_locked_pieces
from shopwright.planners.jit.machine import Machine, Schedule, costs_of, typical
from shopwright.planners.jit.problem import JustInTime
from shopwright.planners.jit.schema import MEASURES
from shopwright.planners.jit.solve import opening

_GENES = 4


def nsga2(model: JustInTime, search: Search) -> None:
    archive = opening(model, search)
    if archive is None:
        return
    machine, decoder = archive.machine, _Decoder(archive.machine)
    count = _GENES * len(machine.jobs)
    genome = Genome(
        np.zeros(count),
        np.ones(count),
        False,
        decoder.evaluate,
        lambda genes: machine.to_plan(decoder.schedule(genes)),
    )
    evolve(search, genome, min(100, max(10, 20_000 // len(machine.jobs))), first=_in_due_order(machine))


def _in_due_order(machine: Machine) -> Floats:
    """Two rows to start from: whole jobs by due time, without waiting and with."""
    places = np.argsort(np.argsort(machine.jobs["due"])) / len(machine.jobs)
    zeros = np.zeros_like(places)
    return np.array([np.r_[places, places, zeros, zeros + waits] for waits in (0, 1)])


class _Decoder:
    def __init__(self, machine: Machine) -> None:
        self._machine, self._open_time = machine, OpenTime(machine)
        self._whole, jobs = not machine.model.preemption, machine.jobs
        self._fixed = (around_locked_pieces(machine, self._open_time) or []) if self._whole else []
        self._work = np.where(self._whole & (jobs["kept_pieces"] > 0), 0, jobs["work"])
        self._usual_cost = typical(costs_of(jobs)) or 1.0
        self._due, self._release = jobs["due"].tolist(), jobs["release"].tolist()

    def schedule(self, genes: Floats) -> Schedule:
        """A job's last piece waits for its due time, as far as its gene says."""
        one, other, split, patience = genes.reshape(_GENES, -1)
        count, work = len(one), self._work
        tails = np.ceil(np.maximum(0, 2 * split - 1) ** 2 * (work - 1) * (not self._whole)).astype(np.int64)
        tails = np.where(tails > 0, tails, work)
        lengths, waits = np.r_[work - tails, tails].tolist(), np.clip(3 * patience - 1, 0, 1).tolist()
        pieces, now = list(self._fixed), 0
        for piece in np.argsort(np.r_[np.minimum(one, other), one], kind="stable").tolist():
            job, length = piece % count, lengths[piece]
            if length:
                now = max(now, self._release[job])
                if piece >= count:
                    now += round(waits[job] * max(0, self._due[job] - length - now))
                pieces += self._open_time.fill(job, now, length, self._whole)
                now = pieces[-1][2]
        return self._machine.measure(np.array(pieces, np.int64).reshape(-1, 3))

    def evaluate(self, rows: Floats) -> tuple[Floats, Floats]:
        figures = np.array([self.schedule(genes)[1:4] for genes in rows], float)
        excess = np.maximum(0, figures - np.array(self._machine.caps)) @ [1, 1 / self._usual_cost, 1]
        objective = self._machine.model.objective
        if objective == "front":
            return figures, excess
        cost = figures[:, MEASURES.index("cost")]
        tiebreak = 0 if objective == "cost" else cost / (self._usual_cost + cost)
        return (figures[:, MEASURES.index(objective)] + tiebreak)[:, None], excess
