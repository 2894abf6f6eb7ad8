"""What the routes work with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Path, Request, Response

from shopwright.web.models.common import LARGEST_ID
from shopwright.web.queueing import Queue
from shopwright.web.store import Store
from shopwright.web.workers import Workers

Value = TypeVar("Value")


@dataclass(frozen=True)
class Context:
    store: Store
    clerks: Workers
    queue: Queue

    async def work(self, function: Callable[..., Value], *arguments: Any) -> Value:
        """Call `function(store, *arguments)` in another process."""
        return await self.clerks.call(function, self.store, *arguments)


async def _context(request: Request) -> Context:
    return request.app.state.context


App = Annotated[Context, Depends(_context)]
Number = Annotated[int, Path(ge=1, le=LARGEST_ID)]

FILE: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"description": "The file.", "content": {"application/octet-stream": {}}}},
}
