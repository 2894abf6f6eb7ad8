"""Makes a plan's units period by period, in every run, as far as time and material go.

The rows come in the order in which they are served. Each waits for its planned period, takes as many whole
units as still fit, and asks for the rest in the next. Invariant: no station or material is drawn below 0.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel


class Wanted(NamedTuple):
    """The rows that need making. Periods count from 0."""

    model: Ints
    source: Ints
    made: Ints
    delivered: Ints
    due: Ints
    quantity: Ints


class Made(NamedTuple):
    """By run and row."""

    units: Floats
    periods: Floats  # in which they are made, added up over the units, as are the next three
    ahead: Floats  # of the planned delivery
    late: Floats  # units that come after they are due
    delay: Floats
    last: Floats  # the period in which the last one is made


def make(rows: Wanted, time: Floats, time_room: Floats, usage: Floats, arriving: Floats) -> Made:
    """Uses up `time_room` and `arriving`, which are both by run and period."""
    made = Made(*np.zeros((len(Made._fields), len(time), len(rows.model))))
    _make(rows, time, time_room, usage, arriving, made)
    return made


@bare_kernel
def _make(rows: Wanted, time: Floats, time_room: Floats, usage: Floats, stock: Floats, made: Made) -> None:
    stations, materials = time.shape[3], usage.shape[1]
    for run in range(len(time)):
        for period in range(time_room.shape[1]):
            for material in range(materials if period else 0):
                stock[run, period, material] += stock[run, period - 1, material]
            for row in range(len(rows.model)):
                units = rows.quantity[row] - made.units[run, row]
                if rows.made[row] > period or units == 0:
                    continue
                model, source = rows.model[row], rows.source[row]
                for station in range(stations):
                    need, left = time[run, model, source, station], time_room[run, period, source, station]
                    if need > 0 and need * units > left:
                        units = np.floor(left / need)
                for material in range(materials):
                    need, left = usage[model, material], stock[run, period, material]
                    if need > 0 and need * units > left:
                        units = np.floor(left / need)
                if units <= 0:
                    continue
                for station in range(stations):
                    time_room[run, period, source, station] -= units * time[run, model, source, station]
                for material in range(materials):
                    stock[run, period, material] -= units * usage[model, material]
                delivered = max(period, rows.delivered[row])
                made.units[run, row] += units
                made.periods[run, row] += units * period
                made.ahead[run, row] += units * (delivered - period)
                made.late[run, row] += units * (delivered > rows.due[row])
                made.delay[run, row] += units * (delivered - rows.due[row])
                made.last[run, row] = period
