"""A schedule as people read it: its pieces, how each job fares, and the main points."""

from collections import Counter

from shopwright.engine.planner import Description
from shopwright.planners.jit.check import Outcome, Piece, outcomes, read_pieces
from shopwright.planners.jit.problem import JustInTime
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list, show_number


def describe(model: JustInTime, plan: Plan) -> Description:
    pieces, _ = read_pieces(model, plan)
    results = outcomes(model, pieces)
    due = {job["job"]: job["due"] for job in model.tables["jobs"]}
    completions = [
        _completion(model, job, due[job], result)
        for job, result in sorted(results.items(), key=lambda item: item[1].end)
    ]
    tables = {"schedule": _schedule(model, pieces, results), "completions": completions}
    return Description(tables, _highlights(model, pieces, completions) if pieces else [])


def _schedule(model: JustInTime, pieces: list[Piece], results: dict[str, Outcome]) -> list[Row]:
    time, rows = model.tables.time, []
    number: Counter[str] = Counter()
    paused_at: dict[str, int] = {}
    for piece in pieces:
        number[piece.job] += paused_at.get(piece.job) != piece.start
        paused_at[piece.job] = piece.end
        rows.append(
            {
                "job": piece.job,
                "start": time(piece.start),
                "end": time(piece.end),
                "length": time(piece.end - piece.start),
                "piece": f"{number[piece.job]} of {results[piece.job].pieces}",
            }
        )
    return rows


def _completion(model: JustInTime, job: str, due: float, result: Outcome) -> Row:
    time = model.tables.time
    return {
        "job": job,
        "start": time(result.start),
        "end": time(result.end),
        "due": due,
        "status": "late" if result.lateness > 0 else "early" if result.lateness < 0 else "on time",
        "early_by": time(max(0, -result.lateness)),
        "late_by": time(max(0, result.lateness)),
        "interruptions": result.pieces - 1,
        "cost": sum(result.costs.values()),
    }


def _highlights(model: JustInTime, pieces: list[Piece], completions: list[Row]) -> list[str]:
    tables = model.tables
    status = Counter(row["status"] for row in completions)
    makespan = tables.time(pieces[-1].end)
    ends = show_number(makespan)
    if tables.calendar is not None:
        ends += f" ({tables.calendar.at(makespan)})"
    lines = [
        f"Of {counted(len(completions), 'job')}, {counted(status['on time'], 'ends', 'end')} on time, "
        f"{status['early']:,} early and {status['late']:,} late. The last ends at {ends}."
    ]
    if status["late"]:
        latest = max(completions, key=lambda row: row["late_by"])
        lines.append(f"The longest delay is that of {latest['job']}: {show_number(latest['late_by'])}.")
    if interrupted := [row["job"] for row in completions if row["interruptions"]]:
        total = sum(row["interruptions"] for row in completions)
        lines.append(f"{counted(total, 'interruption')}, of {show_list(interrupted)}.")
    return lines
