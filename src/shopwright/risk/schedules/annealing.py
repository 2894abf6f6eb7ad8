"""Simulated annealing on the mean cost of many runs.

A change is first planned on the estimates, where it must keep every rule. It then races the current plan
on the same draws, and is dropped as soon as the runs so far make it unlikely to be accepted.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints, Records
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, random_below, random_unit
from shopwright.risk.schedules import network as net
from shopwright.risk.schedules.luck import Luck
from shopwright.risk.schedules.moves import propose, put_in_order
from shopwright.risk.schedules.network import Network
from shopwright.risk.schedules.replay import carry_out

_FIRST_LOOK = 4  # runs
_DOUBT = 0.8  # standard errors by which a change may seem too dear and still run on


class Rules(NamedTuple):
    objective: int  # among the network's figures
    max_cost: float
    max_off_time: float
    head_start: float
    is_shared: bool  # bays, crews or parts are dealt out by planned start
    reach: float


class Current(NamedTuple):
    tasks: Records
    order: Ints
    lots: Records
    values: Floats  # by run
    candidate: Floats
    breach: Floats  # one figure: by how much the plan breaks the rules


@bare_kernel
def anneal(
    network: Network,
    current: Current,
    rules: Rules,
    estimates: Luck,
    luck: Luck,
    random: RandomState,
    steps: int,
    temperature: float,
) -> None:
    """With no steps, it takes the network's plan as the current one, and prices it."""
    for _ in range(max(1, steps)):
        if steps:
            propose(network, random, rules.reach)
        breach = _plan(network, rules, estimates, steps > 0)
        is_forced = steps == 0 or breach < current.breach[0]
        rise = math.inf if is_forced else -temperature * math.log(1 - random_unit(random))
        is_possible = is_forced or (breach == current.breach[0] and _differs(network, current))
        if is_possible and _wins_race(network, current, rules, luck, random, rise):
            current.breach[0] = breach
            _copy(network.tasks, network.order, network.lots, current.tasks, current.order, current.lots)
        else:
            _copy(current.tasks, current.order, current.lots, network.tasks, network.order, network.lots)


@inner_kernel
def _plan(network: Network, rules: Rules, estimates: Luck, has_keys: bool) -> float:
    """Leaves a hold only where it delays its task. Returns the breach."""
    tasks, breach = network.tasks, 0.0
    for index in range(len(tasks)):
        tasks[index].hold = 0.0 if tasks[index].pinned else tasks[index].hold
    if has_keys:
        put_in_order(network)
    for _ in range(1 + rules.is_shared):
        carry_out(network, estimates, np.int64(0), np.bool_(True))
        for index in range(len(tasks)):
            tasks[index].key = tasks[index].start
        put_in_order(network)
    for index in range(len(tasks)):
        task = tasks[index]
        task.hold = task.start if task.start > task.soonest else 0.0
        breach += (task.start - task.release) * task.pinned
    for index in range(len(network.jobs)):
        breach += max(0.0, network.jobs[index].done - network.jobs[index].deadline)
    breach += max(0.0, network.figures[net.COST] - rules.max_cost)
    return (
        breach + max(0.0, network.figures[net.OFF_TIME] - rules.max_off_time) + _supply_breach(network, rules)
    )


@inner_kernel
def _supply_breach(network: Network, rules: Rules) -> float:
    lots, breach, is_limited = network.lots, 0.0, rules.head_start < math.inf
    for index in range(len(lots)):
        lot, work = lots[index], 0.0
        if not lot.is_new or not lot.quantity:
            continue
        part = network.parts[lot.part]
        for at in range(0 if is_limited else part.lots, len(lots) if is_limited else part.lots_end):
            other = lots[at]
            if other.is_new and other.quantity and other.time <= lot.time:
                work += other.quantity * network.parts[other.part].making_time
                breach += at != index and other.time == lot.time
        breach += (lot.quantity < part.min_order) + max(0.0, work - lot.time - rules.head_start - 1e-9)
    return breach


@inner_kernel
def _differs(network: Network, current: Current) -> bool:
    for index in range(len(network.tasks)):
        new, old = network.tasks[index], current.tasks[index]
        if new.start != old.start or new.way != old.way:
            return True
    for index in range(len(network.lots)):
        lot, before = network.lots[index], current.lots[index]
        if lot.time != before.time or lot.quantity != before.quantity:
            return True
    return False


@inner_kernel
def _wins_race(
    network: Network, current: Current, rules: Rules, luck: Luck, random: RandomState, rise: float
) -> bool:
    """If so, its values become the current ones."""
    runs, total, squares, look = len(current.values), 0.0, 0.0, _FIRST_LOOK
    first, changeovers = (
        random_below(random, runs),
        network.figures[net.CHANGEOVER] * (rules.objective == net.COST),
    )
    for count in range(1, runs + 1):
        run = (first + count) % runs
        carry_out(network, luck, run, np.bool_(False))
        current.candidate[run] = network.figures[rules.objective] + changeovers
        change = current.candidate[run] - current.values[run]
        total, squares = total + change, squares + change * change
        if count in (look, runs):
            mean, look = total / count, look + look // 2
            variance = max(0.0, squares / count - mean * mean) / max(1, count - 1) * (1 - count / runs)
            if mean - _DOUBT * math.sqrt(variance) > rise:
                return False
    for run in range(runs):
        current.values[run] = current.candidate[run]
    return True


@inner_kernel
def _copy(
    tasks: Records, order: Ints, lots: Records, to_tasks: Records, to_order: Ints, to_lots: Records
) -> None:
    for at in range(len(tasks)):
        to_tasks[at], to_order[at] = tasks[at], order[at]
    for at in range(len(lots)):
        to_lots[at] = lots[at]
