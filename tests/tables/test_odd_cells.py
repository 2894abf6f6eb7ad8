"""Whatever stands in the cells, reading ends in tables that read again alike, or in an InputError."""

import random
from contextlib import suppress
from datetime import date, datetime, time, timedelta

import pytest

from shopwright.tables.faults import InputError
from shopwright.tables.reading import load, raw_data, read_start
from tests.tables.works import SETTINGS, WORKS, read

CELLS = [
    *(
        None,
        "",
        "A",
        "Total",
        "A Total",
        "job",
        "x",
        "-",
        "h",
        "#REF!",
        True,
        [1],
        {},
        float("nan"),
        1e300,
        -2,
    ),
    *(0, 1, 51, 1 / 7, 0.333333, 3.14159265, 46463, 99999, 20270316, 99991231, 10**14, "²", "1.250", "1,5 h"),
    *("14:30", "90 min", "2 months", "KW 53", "Week 12", "Jan", "31.12.9999", "00.00.0000", "2027-03-01"),
    *("03/04/2027", "2027-03-16T08:00Z", "jobs.", "jobs.due", date(2027, 3, 18), date(1, 1, 1), time(2, 30)),
    *(datetime(1900, 1, 1, 6), datetime(9999, 12, 31), datetime(2998, 1, 1), timedelta(hours=-3)),
]


def odd_table(draw, table, extra=()):
    names = [*(column.name for column in table.columns), *extra]
    usual = {"job": "A", "after": None, "shop": "S", "times": None}
    lines = [[name + draw.choice(["", "", " (mm:ss)"]) for name in names]]
    lines += [[usual.get(name, row + 1) for name in names] for row in range(draw.randint(1, 3))]
    for row, line in enumerate(lines[1:] if table.name == "jobs" else ()):
        line[0] = "ABC"[row]
    for _ in range(draw.randint(1, 3)):
        draw.choice(lines + lines[1:] * 3)[draw.randrange(len(names))] = draw.choice(CELLS)
    return lines


@pytest.mark.parametrize("unit", [None, "minute", "hour", "day", "week", "month"])
def test_odd_cells_never_crash_the_reader(unit):
    draw, read_count = random.Random(unit or ""), 0
    for _ in range(100):
        table = draw.choice(WORKS.tables)
        source = {"settings": SETTINGS | {"time_unit": unit}, "jobs": [{"job": "A"}]}
        source[table.name] = odd_table(draw, table)
        raw_data(load(source), WORKS)
        try:
            tables = read(source)
        except InputError:
            continue
        read_count += 1
        assert read(tables.to_data()).rows == tables.rows, source
        with suppress(InputError):
            read_start(load({"schedule": odd_table(draw, WORKS.plan[0], ["start_date"])}), tables)
    assert read_count > 10
