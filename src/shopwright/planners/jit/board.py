"""One machine's schedule on the planning board. A piece keeps its length wherever it is moved."""

from shopwright.planners.jit.check import read_pieces
from shopwright.planners.jit.problem import JustInTime
from shopwright.shopfloor.board import Bar, Board, Option, Owner
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.lanes import Lane, Work
from shopwright.shopfloor.rota import Rota
from shopwright.tables.schema import Plan


def board(model: JustInTime, plan: Plan) -> Board:
    tables, always, bars, last = model.tables, Rota(), [], dict[str, int]()
    for start, end, job, row in read_pieces(model, plan)[0]:
        after = [last[job]] if job in last else []
        bars.append(Bar(row, 0, Work(start, end, job, "", always), [Option(0, end - start, always)], after))
        last[job] = row
    owners = {
        job["job"]: Owner({"job": job["job"]}, tables.steps(job["release"]), tables.steps(job["due"]))
        for job in tables["jobs"]
    }
    lane = Lane("Machine", always, model.downtime, (bar.work for bar in bars))
    return Board(Clock(tables), "machine", [lane], bars, owners, has_ends=True)
