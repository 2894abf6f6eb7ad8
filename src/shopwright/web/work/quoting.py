"""Quotes against a stored run's plan."""

from shopwright._library.quoting import Wanted, quote
from shopwright.report import quotes
from shopwright.tables.faults import InputError
from shopwright.web.encoding import to_json
from shopwright.web.store import Store
from shopwright.web.work.results import result_of


def models(store: Store, number: int) -> str:
    return to_json({"models": [row["model"] for row in result_of(store, number).problem._tables["models"]]})


def answer(store: Store, number: int, lines: Wanted, whole: bool, freeze_until: int | str | None) -> str:
    result = result_of(store, number)
    if result.plan is None:
        raise InputError(f"Run {number} has no plan to quote against.")
    found = quote(result.problem, result, lines, whole=whole, freeze_until=freeze_until)
    own = [notice for notice in found.notices if notice not in result.notices]
    words = {"headline": quotes.headline(found.quotes), "shown": quotes.rows(found.quotes), "notices": own}
    return to_json(found.to_dict() | words)
