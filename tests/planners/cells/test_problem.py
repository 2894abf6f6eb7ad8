import pytest

import shopwright
from shopwright.planners.cells.generate import generate
from tests.planners.cells.samples import changed, two_cells
from tests.support import faults_of, solved


def without(data, table, **where):
    return data | {table: [row for row in data[table] if not where.items() <= row.items()]}


def plus(data, table, row):
    return data | {table: [*data.get(table, []), row]}


ANNEX = plus(two_cells(), "parts", {"plant": "Annex", "part": "Shaft"})
NOT_OFFERED = changed(two_cells(), "parts", "outsource_cost", None)
ANNEX_LATHE = {"plant": "Annex", "machine": "Lathe"}


@pytest.mark.parametrize(
    ("data", "sheet", "column", "words"),
    [
        (without(two_cells(), "lanes", destination="North"), "demand", "market", "no lane reaches North"),
        (without(NOT_OFFERED, "routings", part="Shaft"), "demand", "part", "make or buy Shaft"),
        (changed(NOT_OFFERED, "machines", "available", 0, machine="Lathe"), "demand", "part", "for step 1"),
        (without(two_cells(), "routings", machine="Lathe"), "routings", "step", "can do step 1 of Shaft"),
        (
            plus(ANNEX, "routings", ANNEX_LATHE | {"part": "Shaft", "step": 1, "time": 1}),
            "routings",
            "machine",
            "Annex has no",
        ),
        (
            plus(ANNEX, "initial_layout", ANNEX_LATHE | {"cell": "East", "count": 1}),
            "initial_layout",
            "cell",
            "Annex has no",
        ),
        (changed(two_cells(), "cells", "min_machines", 3), "cells", "min_machines", "at most 2"),
        (changed(two_cells(), "machines", "period", 1, machine="Mill"), "machines", "period", "period 2"),
        (
            plus(two_cells(), "lanes", {"origin": "Depot", "destination": "Harbour", "rate": 1}),
            "lanes",
            "destination",
            "both",
        ),
        (
            plus(two_cells(), "warehouses", {"warehouse": "North", "opening_cost": 1, "capacity": 1}),
            "warehouses",
            "warehouse",
            "also names",
        ),
        (changed(two_cells(), "demand", "period", 2000, period=2), "demand", "period", "limit"),
    ],
)
def test_bad_data_is_located(data, sheet, column, words):
    fault = faults_of(data)[0]
    assert (fault.sheet, fault.column) == (sheet, column)
    assert fault.row
    assert words in fault.message


def test_an_oversized_problem_is_refused():
    data = generate(parts=300, markets=20, periods=1)
    assert "limit" in faults_of(changed(data, "demand", "period", 1000))[0].message


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (without(two_cells(), "demand", part="Shaft"), "no market needs Shaft"),
        (changed(two_cells(), "routings", "time", 70, machine="Lathe"), "takes longer"),
        (changed(two_cells(), "machines", "available", 0, machine="Lathe"), "cannot make it"),
        (changed(two_cells(), "parts", "intercell_cost", 0), "rewards scattered work"),
        (without(two_cells(), "lanes", origin="Depot"), "Depot needs a lane"),
        (without(two_cells(), "storage", warehouse="Depot"), "taken as 0"),
        (changed(two_cells(), "parts", "period", 1), "in some periods"),
        (plus(two_cells(), "parts", {"plant": "Works", "part": "Shaft", "period": 9}), "no effect"),
        (ANNEX, "no lane leaves Annex"),
        (two_cells() | {"cells": []}, "has no cells"),
    ],
)
def test_odd_data_gets_a_notice(data, words):
    assert any(words in str(notice) for notice in shopwright.read(data).notices)


def test_steps_may_be_numbered_in_tens():
    data = two_cells()
    data["routings"] = [row | {"step": 10 * row["step"]} for row in reversed(data["routings"])]
    assert solved(data).objective == pytest.approx(2068.5)


def test_a_market_may_share_its_plants_name():
    data = changed(two_cells(), "demand", "market", "Works", market="North")
    assert solved(
        changed(data, "lanes", "destination", "Works", destination="North")
    ).objective == pytest.approx(2068.5)
