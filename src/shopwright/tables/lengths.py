"""Lengths of time and times of day, typed as text or held in a spreadsheet's time cell."""

import re
from datetime import datetime, timedelta
from typing import Any

from shopwright.tables.names import plain

SECONDS = {"second": 1, "minute": 60, "hour": 3_600, "day": 86_400, "week": 604_800}
UNIT_OF_WORD = {
    word: unit
    for unit, words in {
        "second": "s sec secs second seconds",
        "minute": "min mins minute minutes",
        "hour": "h hr hrs hour hours std",
        "day": "d day days",
        "week": "wk wks week weeks",
        "month": "month months",
    }.items()
    for word in words.split()
}

_COLONS = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?|hours))?")
_ISO = re.compile(r"pt(?=\d)(?:(\d{1,6})h)?(?:(\d{1,6})m)?(?:(\d{1,6}(?:\.\d+)?)s)?")
_DAYS_AND_COLONS = re.compile(r"(\d{1,5}) days?,? (.*)")
_PART = re.compile(r"(\d[\d.,]*|[.,]\d+) ?([a-z]+)\.?,? ?")
_TIME_OF_DAY = re.compile(r"(\d{1,2})(?:[:.h]?([0-5]\d)(?::(00))?)? ?(?:([ap])\.? ?m\.?|h|uhr)?")


def length_of(cell: Any) -> timedelta | None:
    """A time cell, or hours and minutes as in 1:30."""
    if isinstance(cell, datetime):
        return _past_a_day(cell)
    if not isinstance(cell, str):
        return cell if isinstance(cell, timedelta) else None
    text = plain(cell).lower()
    days = _DAYS_AND_COLONS.fullmatch(text)
    found = _COLONS.fullmatch(days[2] if days else text) or _ISO.fullmatch(text)
    if found is None:
        return None
    hours, minutes, seconds = (float(part or 0) for part in found.groups())
    return timedelta(days=int(days[1]) if days else 0, hours=hours, minutes=minutes, seconds=seconds)


def _past_a_day(cell: datetime) -> timedelta | None:
    """From 24 hours on, a time cell comes as a date in the first years of the spreadsheet's calendar."""
    if not 1899 <= cell.year <= 1904:
        return None
    if cell.year == 1904:
        return cell - datetime(1904, 1, 1)
    # Spreadsheets count a 29 February 1900.
    return cell - datetime(1899, 12, 31 if datetime(1899, 12, 31) <= cell < datetime(1900, 3, 1) else 30)


def length_parts(text: str) -> list[tuple[str, str]]:
    """The figures and units of `90 min` or `1 h 30 min`; none if it is no such text."""
    text = " ".join(plain(text[:100]).lower().split())
    text = re.sub(r"(?<=h) ?([0-5]\d)$", r"\1min", text)
    parts = _PART.findall(text) if not _PART.sub("", text) else []
    words = UNIT_OF_WORD | ({"m": "minute"} if len(parts) > 1 else {})  # alone, m may be months
    return [(figure, words[word]) for figure, word in parts] if all(w in words for _, w in parts) else []


def time_of_day(cell: Any) -> str | None:
    """As "HH:MM", from 00:00 to 24:00."""
    if isinstance(cell, float) and 0 < cell < 1:  # a time cell that has lost its format
        cell = timedelta(days=cell)
    elif type(cell) in (int, float) and cell in range(2401):
        cell = str(int(cell))
    minutes = _typed_minutes(cell) if isinstance(cell, str) else None
    if minutes is None and (length := length_of(cell)) is not None:
        seconds = round(length.total_seconds())
        minutes = (seconds + 1) // 60 if seconds % 60 in (0, 59) else None
    return f"{minutes // 60:02}:{minutes % 60:02}" if minutes is not None and 0 <= minutes <= 1440 else None


def _typed_minutes(text: str) -> int | None:
    found = _TIME_OF_DAY.fullmatch(" ".join(plain(text).lower().split()).replace("noon", "12 pm"))
    if found is None or (found[4] and not 1 <= int(found[1]) <= 12):
        return None
    hours = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    return 60 * hours + int(found[2] or 0)


def since_midnight(time: str) -> timedelta:
    """Of a typed time of day."""
    return timedelta(hours=int(time[:2]), minutes=int(time[3:]))
