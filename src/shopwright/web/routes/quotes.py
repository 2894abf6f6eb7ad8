"""/api/runs/{id}/quote: a new order beside the plan of an order book."""

from fastapi import APIRouter, Response

from shopwright.web.models.quotes import Enquiry, Offered, Quotation
from shopwright.web.replies import encoded
from shopwright.web.routes.context import App, Number
from shopwright.web.work import quoting

router = APIRouter(prefix="/runs/{id}/quote", tags=["quotes"])


@router.get("", response_model=Offered)
async def list_models(app: App, id: Number) -> Response:
    """The models that can be quoted on this run's data."""
    return encoded(await app.work(quoting.models, id))


@router.post("", response_model=Quotation)
async def quote_order(app: App, id: Number, given: Enquiry) -> Response:
    """By when the order can be delivered with this run's plan unchanged, and its cost. Nothing is stored."""
    lines = [(line.model, line.quantity) for line in given.lines]
    return encoded(await app.work(quoting.answer, id, lines, given.whole, given.freeze_until))
