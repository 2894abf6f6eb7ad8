"""/api/runs/{id}: the planning board, and the lists that go to the floor."""

from fastapi import APIRouter, Response

from shopwright.web.models.boards import EditedBoard, Lists, PlanToShow, RunBoard
from shopwright.web.replies import encoded
from shopwright.web.routes.context import App, Number
from shopwright.web.work import boards

router = APIRouter(prefix="/runs/{id}", tags=["board"])


@router.get("/board", response_model=RunBoard)
async def get_board(app: App, id: Number) -> Response:
    """The run's plan as bars in lanes, or as a strip."""
    return encoded(await app.work(boards.of_run, id))


@router.post("/board", response_model=EditedBoard)
async def move_work(app: App, id: Number, given: PlanToShow) -> Response:
    """Make `moves` in a plan, then price it and lay it out. Nothing is stored."""
    moves = [dict(move) for move in given.moves]
    return encoded(await app.work(boards.of_plan, id, given.plan, moves, given.lay_out))


@router.get("/lists", response_model=Lists)
async def get_lists(app: App, id: Number) -> Response:
    """Each machine's or bay's work in order, as text."""
    return encoded(await app.work(boards.lists, id))
