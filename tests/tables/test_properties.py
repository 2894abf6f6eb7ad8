"""Seeded properties over every planner's tables."""

import copy
import json
import random
from datetime import date, time
from functools import cache

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import shopwright
from shopwright.planners import NAMES, planner_named
from shopwright.tables.bulk import read_in_bulk
from shopwright.tables.faults import InputError
from shopwright.tables.names import fold, trim
from shopwright.tables.reading import load, raw_data, read_tables
from shopwright.tables.values import Context, read_value
from shopwright.tables.writing import write_problem
from tests.tables.shop import SHOP, data, read

FORMATS = ["a.xlsx", "a.json", "a"]
DAMAGE = [
    *(
        None,
        "",
        " ",
        "n/a",
        "#REF!",
        "=1+1",
        "-",
        "1,234",
        "1.234,5",
        "03/04/2027",
        "2027-13-45",
        "1:30",
        "\0",
        "x",
    ),
    *(-1, 0, 0.5, 1e-300, 1e15, 1e300, 10**400, float("nan"), float("inf"), True, "9" * 400, "Total", "a, b"),
    *([], [1, [2]], {"a": 1}, b"1", date(2027, 3, 15), date(1, 1, 1), time(8, 30)),
]


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
    )


@cache
def example(kind):
    return shopwright.example(kind).to_dict()


def contents(tables):
    return tables.settings, {name: rows for name, rows in tables.rows.items() if rows}, tables.time_step


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", NAMES)
def test_a_generated_problem_survives_each_format(tmp_path, kind, seed):
    schema = planner_named(kind).schema
    tables = read_tables(load(shopwright.generate(kind, seed=seed).to_dict()), schema)
    assert contents(read_tables(load(tables.to_data()), schema)) == contents(tables)
    for name in FORMATS:
        write_problem(tmp_path / name, schema, tables.to_data())
        again = read_tables(load(tmp_path / name), schema)
        assert (contents(again), again.notices) == (contents(tables), []), name


@seeded(40)
@given(
    st.lists(
        st.tuples(
            st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]), max_size=8).map(trim).filter(bool),
            st.floats(-1e15, 1e15),
        ),
        max_size=6,
        unique_by=lambda job: fold(job[0]),
    )
)
def test_any_names_and_numbers_survive_each_format(tmp_path_factory, jobs):
    rows = [{"job": name, "duration": 1, "salvage": number, "after": [jobs[0][0]]} for name, number in jobs]
    tables, root = read(data(jobs=rows)), tmp_path_factory.mktemp("any")
    for name in FORMATS:
        write_problem(root / name, SHOP, tables.to_data())
        assert read(root / name)["jobs"] == tables["jobs"], name


def damaged(kind, chance):
    problem, schema = copy.deepcopy(example(kind)), planner_named(kind).schema
    table = chance.choice([name for name, rows in problem.items() if rows])
    if table == "settings":
        row, column = problem[table], chance.choice(schema.settings)
    else:
        row, column = chance.choice(problem[table]), chance.choice(schema.table(table).columns)
    row[column.name] = chance.choice(DAMAGE)
    return problem, f"{table}.{column.name} = {row[column.name]!r:.40}"


def places(source):
    """Where the faults stand; none if the problem is read."""
    try:
        shopwright.read(source)
    except InputError as refusal:
        str(refusal).encode()
        return [(fault.sheet, fault.row, fault.column) for fault in refusal.faults]
    return []


@pytest.mark.parametrize("kind", NAMES)
def test_a_damaged_cell_gives_a_problem_or_a_located_fault(tmp_path, kind):
    chance, schema = random.Random(kind), planner_named(kind).schema
    for turn in range(60):
        problem, damage = damaged(kind, chance)
        found = places(problem)
        assert all(sheet for sheet, _, _ in found), damage
        if not damage.startswith("settings.problem"):
            assert (
                places(json.loads(json.dumps(raw_data(load(problem), schema), allow_nan=False))) == found
            ), damage
        if turn % 5 == 0:
            path = tmp_path / FORMATS[turn % 3]
            write_problem(path, schema, problem)
            assert all(sheet for sheet, _, _ in places(path)), damage


@pytest.mark.parametrize("name", ["a.xlsx", "a.json", "a/jobs.csv", "a/settings.csv"])
def test_damaged_bytes_give_tables_or_a_refusal(tmp_path, name):
    source, chance, refusals = tmp_path / name.split("/")[0], random.Random(name), 0
    write_problem(source, SHOP, data())
    whole = (tmp_path / name).read_bytes()
    for _ in range(150):
        at = chance.randrange(len(whole))
        (tmp_path / name).write_bytes(
            whole[:at] + chance.randbytes(2) + whole[at + chance.choice([0, 2, 2, 40]) :]
        )
        try:
            read(source)
        except InputError as refusal:
            refusals += 1
            assert all(fault.file for fault in refusal.faults)
    assert refusals


def test_a_sheet_of_jumbled_cells_gives_tables_or_a_refusal():
    chance = random.Random(0)
    words = [
        "job",
        "period",
        "quantity",
        "shop",
        "time",
        "problem",
        "value",
        "max_cost",
        "A",
        "B",
        1,
        2,
        None,
    ]
    for _ in range(600):
        width, pool = chance.randint(1, 4), words * 4 + DAMAGE
        lines = [chance.choices(pool, k=width + chance.randint(0, 1)) for _ in range(chance.randint(1, 5))]
        book = load(data(**{chance.choice(["settings", "demand", "tasks"]): lines}))
        json.dumps(raw_data(book, SHOP), allow_nan=False)
        try:
            assert len(read_tables(book, SHOP)["jobs"]) == 2
        except InputError as refusal:
            assert all(fault.sheet for fault in refusal.faults), lines


@seeded(150)
@given(
    st.sampled_from([column for table in SHOP.tables for column in table.columns]),
    st.lists(st.text("0123456789.- \xa0#A", max_size=5), min_size=1, max_size=3)
    | st.lists(st.none() | st.integers(-1, 9) | st.floats(), min_size=1, max_size=3),
)
def test_reading_in_bulk_agrees_with_reading_cell_by_cell(column, cells):
    context = Context(decimal_mark=lambda: ".")
    found = read_in_bulk(column, context, cells, set(map(type, cells)))
    assert found is None or repr(found) == repr([read_value(column, context, cell) for cell in cells])
