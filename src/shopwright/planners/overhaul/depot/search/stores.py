"""The parts of a schedule under search, as arrays for the kernels. The records are those of `lots`."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Ints, Records
from shopwright.planners.overhaul.depot.translation import Translation
from shopwright.scheduling.search.graph import record

# `opens` is the search's own choice only with a limited supplier; `opened` is what it was before the move,
# and `best_opens` what it is in the best plan. `flip` turns an option into that with the other repair.
NEED = record(
    "op part units flip quantity time rank setup lacking ready lot used leader arrival place "
    "opens opened best_opens"
)
PART = record(
    "needs needs_end given given_end barred barred_end stock opens min_order leeway room "
    "touched breach new_breach",
    "holding order_cost effort cost new_cost",
)
GIVEN = record("time quantity")
KEPT = record("time", "before slack")
STAGE = record("need time units back hull", "value")
# By operation. Whether option k repairs its need j is `repaired[table + k * (needs_end - needs) + j]`.
USE = record("needs needs_end table setup release old_release may_vanish")
BOOKS = record(
    "is_limited touched released reopened recut breach new_breach held held_end hold",
    "head_start cost new_cost may_gain own_share allot_share thrift",
)


class Stores(NamedTuple):
    needs: Records
    parts: Records
    given: Records
    kept: Records
    barred: Ints
    stages: Records
    by_part: Ints
    by_time: Ints
    uses: Records
    repaired: Flags
    touched: Ints  # the parts that a move has reached
    released: Ints  # the operations whose releases it has changed
    books: Records  # one


def build_stores(translation: Translation) -> Stores:
    supply, numbers = translation.supply, translation.purchasing.numbers
    depot, operations = translation.depot, translation.instance.operations
    needs, uses, repaired = np.zeros(len(numbers), NEED), np.zeros(len(operations), USE), list[bool]()
    for field, column in (("op", 0), ("part", 1), ("units", 2)):
        needs[field] = [depot.needs[number][column] for number in numbers]
    needs["op"] = np.array(translation.operation_of, np.int64)[needs["op"]]
    uses["release"] = [each.release for each in operations]
    for task, sets, op in zip(depot.tasks, translation.sets, translation.operation_of, strict=True):
        own, use = numbers[task.needs.start : task.needs.stop], uses[op]
        use["needs"], use["needs_end"], use["table"] = task.needs.start, task.needs.stop, len(repaired)
        use["setup"], use["may_vanish"] = task.setup, len(sets) > 1 and not operations[op].options[0].machines
        repaired += [need in each for each in sets for need in own]
        if len(sets) == 2 ** len(free := sorted(translation.repairs.free.intersection(own))):
            for bit, need in enumerate(free):
                needs["flip"][task.needs.start + own.index(need)] = 1 << bit
    parts, books = _records(supply.parts, PART), np.zeros(1, BOOKS)
    books["is_limited"], books["head_start"] = supply.is_limited, supply.head_start
    return Stores(
        needs,
        parts,
        _records(supply.given, GIVEN),
        _records(supply.kept, KEPT),
        np.array(supply.barred, np.int64),
        np.zeros(int((parts["needs_end"] - parts["needs"]).max(initial=0)) + 1, STAGE),
        np.argsort(needs["part"], kind="stable"),
        np.arange(len(needs)),
        uses,
        np.array(repaired, bool),
        np.zeros(len(parts), np.int64),
        np.zeros(len(operations), np.int64),
        books,
    )


def _records(rows: Sequence[SimpleNamespace], kind: np.dtype) -> Records:
    return np.array([tuple(getattr(row, name, 0) for name in kind.names or ()) for row in rows], kind)
