"""What the board is told of each planner, and where its moves land."""

import pytest

from shopwright.web.models import boards
from tests.planners.jit.shop.shops import ROWS, schedule, workshop
from tests.web.serving import messages
from tests.web.test_board import kept, two_mills


def moved(server, run, *moves, plan=None):
    plan = plan or server.get(f"/runs/{run}/board")["plan"]
    moves = [dict(zip(("row", "lane", "start", "behind"), move, strict=False)) for move in moves]
    return server.api.post(f"/runs/{run}/board", json={"plan": plan, "moves": moves})


def faults(answer):
    return [(each["rule"], each["index"]) for each in answer["verdict"]["violations"]]


@pytest.mark.parametrize(
    ("tables", "start", "span"),
    [
        ({}, 600, ("2027-03-01 10:00", "2027-03-01 14:30")),
        ({}, 4 * 1440 + 1000, ("2027-03-08 07:00", "2027-03-08 11:00")),
        (
            {"downtime": [{"machine": "Mill 2", "start": 660, "end": 780}]},
            600,
            ("2027-03-01 13:00", "2027-03-02 08:30"),
        ),
    ],
)
def test_a_move_takes_the_new_machines_time_and_calendar(server, tables, start, span):
    answer = moved(server, kept(server, two_mills(**tables), schedule(*ROWS)), (3, 2, start)).json()
    assert answer["changes"] == [{"row": 3, "cells": {"machine": "Mill 2", "start": span[0], "end": span[1]}}]
    assert answer["verdict"]["feasible"]


def test_answers_have_the_shapes_that_are_described(server):
    run = kept(server, workshop(), schedule(*ROWS))
    for model, answer in [
        (boards.RunBoard, server.get(f"/runs/{run}/board")),
        (boards.EditedBoard, moved(server, run, (3, 2, 600)).json()),
        (boards.Lists, server.get(f"/runs/{run}/lists")),
    ]:
        assert model.model_validate(answer).model_dump(mode="json") == answer


def test_work_put_behind_another_leaves_room_for_the_changeover(server):
    data = workshop(changeovers=[{"machine": "Mill 2", "from": "red", "to": "blue", "time": 45}])
    data["jobs"] = [
        job | {"family": family} for job, family in zip(data["jobs"], ("red", "blue"), strict=True)
    ]
    rows = [ROWS[0], ROWS[2], ROWS[3], ("A", 20, "Mill 2", 480, 600)]
    run = kept(server, data, schedule(*rows))
    at = {
        (bar["owner"], bar["name"]): bar["row"] for bar in server.get(f"/runs/{run}/board")["gantt"]["bars"]
    }
    red, blue = at["A", "step 20"], at["B", "step 20"]
    assert faults(moved(server, run, (blue, 2, 600)).json()) == [("changeover", blue)]
    answer = moved(server, run, (blue, 2, 600, red)).json()
    assert (answer["changes"][0]["cells"]["start"], faults(answer)) == ("2027-03-01 10:45", [])


def test_rows_count_as_they_were_sent_and_impossible_moves_are_refused(server):
    run = kept(server, workshop(), schedule(*ROWS))
    plan = {"schedule": [{}, *schedule(*ROWS)["schedule"]]}
    answer = moved(server, run, (4, 2, 480), plan=plan).json()
    assert faults(answer) == [("order", 4)]
    assert {bar["row"]: bar["after"] for bar in answer["gantt"]["bars"]} == {1: [], 2: [1], 3: [], 4: [3]}
    assert "B step 20 cannot be done on that machine" in messages(moved(server, run, (4, 0, 480), plan=plan))
    assert "not on the board" in messages(moved(server, run, (0, 0, 480), plan=plan))


def test_a_piece_of_a_job_keeps_its_length_and_clears_the_downtime(server):
    data = {
        "settings": {"problem": "jit"},
        "jobs": [{"job": "A", "duration": 2.5, "due": 4, "tardiness_cost": 2, "customer": "Acme"}],
        "downtime": [{"start": 5, "end": 6}],
    }
    pieces = [{"job": "A", "start": 0, "end": 1}, {"job": "A", "start": 2, "end": 3.5}]
    run = kept(server, data, {"schedule": pieces})
    answer = moved(server, run, (1, 0, 8)).json()  # in steps of a half
    assert answer["changes"][0]["cells"] == {"start": 6, "end": 7.5}
    assert (answer["verdict"]["objective"], answer["gantt"]["owners"][0]["about"]) == (
        7,
        [["Customer", "Acme"]],
    )
    assert server.get(f"/runs/{run}/lists")["lanes"][0]["rows"] == [
        ["0", "1.00", "A", "Acme"],
        ["2", "3.50", "A", "Acme"],
    ]


@pytest.mark.parametrize(("bays", "broken"), [(None, [("overlap", 1)]), (2, [])])
def test_tasks_move_within_their_shop_unless_they_are_fixed(server, bays, broken):
    data = {
        "settings": {"problem": "overhaul"},
        "products": [{"product": name, "weight": 1} for name in "PQ"],
        "tasks": [{"product": name, "shop": "Engine", "duration": 3} for name in "PQ"],
        "fixed_starts": [{"product": "P", "shop": "Engine", "start": 0}],
    } | ({"shops": [{"shop": "Engine", "bays": bays}]} if bays else {})
    starts = [{"product": name, "shop": "Engine", "start": start} for name, start in (("P", 0), ("Q", 3))]
    run = kept(server, data, {"schedule": starts})
    answer = moved(server, run, (1, 0, 1)).json()
    assert (answer["changes"], faults(answer)) == ([{"row": 1, "cells": {"start": 1}}], broken)
    assert [(bar["lane"], bar["end"]) for bar in answer["gantt"]["bars"]] == [(0, 3), (1 if bays else 0, 4)]
    assert "is fixed by the data" in messages(moved(server, run, (0, 0, 9)))
