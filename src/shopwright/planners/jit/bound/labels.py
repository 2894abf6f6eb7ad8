"""One slot's step of a dynamic programme over all jobs at once.

A label is a partial schedule up to the slot: for each job a state, which says how much is left and
whether the job is running. Its bound is the Lagrangian bound plus the reduced cost of every choice so far,
which is what it cost beyond each job's own cheapest way. Of labels with the same states only the one with
the lowest bound lives. States are told apart by a 64-bit hash.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Records
from shopwright.engine.kernels import bare_kernel, pasted_kernel
from shopwright.planners.jit.machine import IDLE

# What a job in a given state faces in this slot, if it waits and if it works: the reduced cost, its next
# state, its hash, and the least work then left. `ends_off`: working would end it early or late.
_WAYS = (("{}", "f8"), ("{}_hash", "u8"), ("{}_state", "i2"), ("{}_left", "i2"))
CHOICE = np.dtype(
    [(name.format(way), kind) for name, kind in _WAYS for way in ("wait", "work")]
    + [("doomed", "i4"), ("ends_off", "i4")]
)
LABEL = np.dtype(
    [("bound", "f8"), ("hash", "u8"), ("parent", "i4"), ("job", "i2"), ("off", "i2"), ("left", "i8")]
)


class Slot(NamedTuple):
    choices: Records
    multiplier: float
    room: int  # slots after this one in which the machine can work
    most_off_time: int
    off_hash: np.uint64  # 0 where the number of jobs off time does not matter


class Children(NamedTuple):
    """The labels of the next slot, and a hash table of their places."""

    labels: Records
    places: Records


@pasted_kernel
def _place(labels: Records, places: Records, code: np.uint64) -> int:
    mask = len(places) - 1
    place = np.int64(code >> np.uint64(20)) & mask
    while places[place] >= 0 and labels[places[place]].hash != code:
        place = (place + 1) & mask
    return int(place)


@bare_kernel
def extend_labels(
    slot: Slot, labels: Records, states: Records, first: int, pool: Children, size: int, limit: float
) -> tuple[int, int]:
    """Add the children within `limit` of the labels from `first` on, to a pool that has `size` already.

    Stops when the pool is full. Returns the next label to branch on, and the pool's size.
    """
    choices, children, places, jobs = slot.choices, pool.labels, pool.places, states.shape[1]
    for place in range(len(places)):
        places[place] = -1
    for child in range(size):
        places[_place(children, places, children[child].hash)] = child
    for parent in range(first, len(labels)):
        if size + jobs + 1 > len(children):
            return parent, size
        label = labels[parent]
        waiting, code, off, urgent, must = label.bound, np.uint64(0), np.int64(label.off), 0, 0
        waiting_left = 0
        for job in range(jobs):
            choice = choices[states[parent, job]]
            code += choice.wait_hash
            off += choice.doomed
            waiting_left += choice.wait_left
            if choice.wait == np.inf:
                urgent, must = urgent + 1, job
            else:
                waiting += choice.wait
        if urgent > 1 or off > slot.most_off_time:
            continue
        for job in range(must if urgent else IDLE, must + 1 if urgent else jobs):
            bound, child_code, off, left = waiting + slot.multiplier, code, np.int64(label.off), waiting_left
            if job != IDLE:
                choice = choices[states[parent, job]]
                bound = waiting + choice.work - (0.0 if urgent else choice.wait)
                child_code += choice.work_hash - choice.wait_hash
                off, left = off + choice.ends_off, left + choice.work_left - choice.wait_left
            if bound > limit or bound == np.inf or left > slot.room or off > slot.most_off_time:
                continue
            child_code += slot.off_hash * np.uint64(off)
            place = _place(children, places, child_code)
            if places[place] < 0:
                places[place] = size
                size += 1
            elif children[places[place]].bound <= bound:
                continue
            child = children[places[place]]
            child.bound, child.hash, child.parent = bound, child_code, parent
            child.job, child.off, child.left = job, off, left
    return len(labels), size


@bare_kernel
def next_states(choices: Records, states: Records, children: Records, after: Records) -> None:
    for child in range(len(children)):
        parent, chosen = children[child].parent, children[child].job
        for job in range(states.shape[1]):
            after[child, job] = choices[states[parent, job]].wait_state
        if chosen != IDLE:
            after[child, chosen] = choices[states[parent, chosen]].work_state
