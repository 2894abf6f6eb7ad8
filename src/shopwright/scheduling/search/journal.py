"""Changes to the graph that can be taken back: a node is saved before its first change in a move."""

from shopwright.engine.arrays import Ints, Record, Records
from shopwright.engine.kernels import inner_kernel, pasted_kernel


@pasted_kernel
def save(nodes: Records, journal: Records, totals: Record, index: int) -> None:
    """Also marks an operation to be timed again."""
    if nodes[index].saved != totals.move:
        journal[totals.saved] = nodes[index]
        journal[totals.saved].saved = index
        totals.saved += 1
        nodes[index].saved = totals.move


@inner_kernel
def begin(totals: Record) -> None:
    totals.move += 1
    totals.saved = totals.steps = totals.spaced = 0
    totals.pinned = -1
    totals.old_cost, totals.old_overrun = totals.cost, totals.overrun
    totals.old_excess, totals.old_off = totals.excess, totals.off


@inner_kernel
def undo(nodes: Records, journal: Records, totals: Record) -> None:
    for at in range(totals.saved):
        index = journal[at].saved
        nodes[index] = journal[at]
        nodes[index].saved = 0
    totals.cost, totals.overrun = totals.old_cost, totals.old_overrun
    totals.excess, totals.off = totals.old_excess, totals.old_off


@inner_kernel
def commit(nodes: Records, journal: Records, totals: Record) -> None:
    """Keys become the new start times, which keeps every ring in order."""
    for at in range(totals.saved):
        node = nodes[journal[at].saved]
        node.key, node.aim = node.new_key, node.start


@inner_kernel
def push(heap: Ints, size: int, key: int) -> int:
    """Returns the heap's new size."""
    at = size
    while at > 0 and heap[(at - 1) >> 1] > key:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = key
    return size + 1


@inner_kernel
def pop(heap: Ints, size: int) -> int:
    """Drops the least key, `heap[0]`, and returns the heap's new size."""
    size -= 1
    key, at, child = heap[size], 0, 1
    while child < size:
        child += child + 1 < size and heap[child + 1] < heap[child]
        if heap[child] >= key:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = key
    return size
