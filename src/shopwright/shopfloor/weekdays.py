"""Days of the week as people type them."""

import re
from collections.abc import Iterable

from shopwright.tables.names import plain

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_PERSIAN = ("دوشنبه", "سهشنبه", "چهارشنبه", "پنجشنبه", "جمعه", "شنبه", "یکشنبه")
_IN_LATIN = ("doshanbe", "seshanbe", "chaharshanbe", "panjshanbe", "jome", "shanbe", "yekshanbe")
_SPACED = re.compile(r"\b(یک|دو|سه|چهار|پنج)\s+(?=شنبه)")
_EVERY_DAY = ("daily", "all", "every day", "everyday", "هر روز", "هرروز", "همه روزه", "همهروزه", "روزانه")
_THROUGH = re.compile(r"\s*(?:[-‐‑–—−]+|\.\.+|\b(?:to|through|تا|الی)\b)\s*")


def weekdays(parts: Iterable[str]) -> set[int] | None:
    """From 0 for Monday. None if some part is neither a day nor a range of days."""
    days: set[int] = set()
    for typed in parts:
        part = _SPACED.sub(r"\1", plain(typed).casefold()).removeprefix("از ")
        spans = (
            ["mon-sun"]
            if part in _EVERY_DAY
            else re.split(r"(?:[\s/+&]|\b(?:and|و)\b)+", _THROUGH.sub("-", part))
        )
        for span in filter(None, spans):
            ends = [day for word in span.split("-") if (day := _day(word)) is not None]
            if len(ends) != span.count("-") + 1 or len(ends) > 2:
                return None
            days |= {(ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1)}
    return days or None


def _day(word: str) -> int | None:
    word = word.rstrip(".")
    for names, spelt in ((_PERSIAN, word.removesuffix("ها")), (_IN_LATIN, word.removesuffix("h"))):
        if spelt in names:
            return names.index(spelt)
    found = (at for at, day in enumerate(_DAYS) if len(word) > 1 and f"{day}s".startswith(word))
    return next(found, None)
