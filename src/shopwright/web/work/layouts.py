"""A board as the page takes it. `places` says where each row that was read stands among those sent."""

from itertools import islice

from shopwright.report.words import label, show_cell
from shopwright.shopfloor.board import Board, Strip
from shopwright.shopfloor.rota import Rota
from shopwright.tables.carrying import with_own_cells
from shopwright.tables.lengths import SECONDS
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row

_MOST_STRETCHES = 3_000  # of one rota: years of shifts


def as_strip(tables: Tables, strip: Strip, places: dict[int, int]) -> Row:
    tiles = [tile._asdict() | {"row": places[tile.row]} for tile in strip.tiles]
    return {"table": tables.schema.plan[0].name, "column": strip.column, "tiles": tiles}


def as_gantt(tables: Tables, board: Board, places: dict[int, int]) -> Row:
    rotas: dict[Rota, int] = {}

    def number(rota: Rota) -> int:
        return rotas.setdefault(rota, len(rotas))

    lanes = [
        {
            "name": lane.name,
            "rota": number(lane.rota),
            "downtime": lane.downtime,
            "alike": board.alike.get(at),
        }
        for at, lane in enumerate(board.lanes)
    ]
    bars = [
        {
            "row": places[row],
            "lane": lane,
            "start": work.start,
            "end": work.end,
            "owner": work.owner,
            "name": work.name,
            "rota": number(work.rota),
            "changeover": board.lanes[lane].changeover(work) if work.changeover else (),
            "options": [(each.lane, each.duration, number(each.rota), each.can_pause) for each in options],
            "after": [places[other] for other in after],
            "wait": wait,
        }
        for row, lane, work, options, after, wait in board.bars
    ]
    last = max((bar.work.end for bar in board.bars), default=0)
    until = last + max(last // 2, round(board.clock.week or 0), 10)
    return {
        "table": tables.schema.plan[0].name,
        "noun": board.noun,
        "clock": _clock(tables),
        "until": until,
        "lanes": lanes,
        "bars": bars,
        "owners": _owners(tables, board),
        "rotas": [
            None if rota.always else list(islice(rota.stretches(0, until), _MOST_STRETCHES)) for rota in rotas
        ],
    }


def _clock(tables: Tables) -> Row:
    unit, calendar = tables.settings.get("time_unit"), tables.calendar
    is_even = unit != "month"  # months differ in length, so they are counted and not dated
    return {
        "step": float(tables.time_step),
        "unit": unit,
        "step_seconds": float(tables.time_step * SECONDS[unit]) if unit and is_even else None,
        "origin": calendar.start.isoformat(timespec="seconds") if calendar and is_even else None,
        "solar_hijri": tables.settings.get("dates") == "solar_hijri",
    }


def _owners(tables: Tables, board: Board) -> list[Row]:
    rows = with_own_cells(tables, {"owners": [owner.cells for owner in board.owners.values()]})["owners"]
    return [
        {
            "name": name,
            "release": owner.release,
            "due": owner.due,
            "about": [
                (label(key), show_cell(cell)) for key, cell in list(row.items())[1:] if cell is not None
            ],
        }
        for (name, owner), row in zip(board.owners.items(), rows, strict=True)
    ]
