"""Dates and clock times typed as text."""

import re
from datetime import datetime, timedelta

from shopwright.tables import solar
from shopwright.tables.names import plain

DAY_FIRST, MONTH_FIRST = "day first", "month first"
SPREADSHEET_EPOCH = datetime(1899, 12, 30)

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* |^(?:(?:یک|دو|سه|چهار|پنج)? ?شنبه|جمعه)[،,]? "
)
_CLOCK_FIRST = re.compile(r"^(\d{1,2}:\d\d(?::\d\d)?)(?: -)? (.+)")
_CLOCK = re.compile(
    r"(?:,? | - |t)(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(am|pm)?"
    r"(?: ?(z|utc|gmt|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?))?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d{1,2})\2(\d{1,2})")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_DAY, _NAME, _YEAR = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})", r"(?P<year>\d{4}|\d\d)"
_ONE_READING = [
    re.compile(pattern)
    for pattern in (
        rf"{_DAY}[-/., ]*{_NAME}[-/., ]*{_YEAR}",
        rf"{_NAME}[-/., ]+{_DAY}[-/., ]+{_YEAR}",
        rf"{_NAME}[-/., ]+(?P<year>\d{{4}})",
        r"(?P<year>\d{4})[-/](?P<month>\d\d)",
        r"(?P<month>\d{1,2})/(?P<year>\d{4})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    )
]
_SOLAR_NAMED = re.compile(r"(\d{1,2})?[-/ ]*([^\d,،/-]+)[-/,، ]*(1[3-7]\d\d)")
_WEEK_WORD = r"(?:w|wk|week|cw|kw)\.? ?(?P<week>\d{1,2})"
_WEEKS = (
    re.compile(rf"(?P<year>\d{{4}})[-/ ]?{_WEEK_WORD}"),
    re.compile(rf"{_WEEK_WORD}[-/., ]+(?P<year>\d{{4}})"),
)
_LIKE_A_DATE = re.compile(r"(\d{1,4})([-/.])\d{1,2}\2(\d{1,4})(?:[ T].*)?|(9999)1231")


def date_readings(text: str) -> dict[str, datetime]:
    """The date under each order of day and month that makes sense of `text`: none, one or both.

    Its year tells its calendar. Whether the problem allows that one is for the caller to say.
    """
    if len(text) > 60 or (text.isdigit() and (len(text) != 8 or plain(text) < "19")):
        return {}
    text = _CLOCK_FIRST.sub(r"\2 \1", _WEEKDAY.sub("", " ".join(plain(text).lower().split())))
    clock = _CLOCK.search(text)
    time = _time_of_day(clock) if clock else timedelta()
    dates = _dates(text[: clock.start()] if clock else text)
    return {order: date + time for order, date in dates.items() if date and time <= timedelta(days=1)}


def month_number(text: str) -> int:
    """Of a month's name, whole or cut short; 0 for any other text."""
    word = text.strip().rstrip(".").lower()
    return next((n for n, name in enumerate(_MONTHS, 1) if len(word) >= 3 and name.startswith(word)), 0)


def year_in(text: str) -> int | None:
    """The year of what is written like a date, even if there is no such day."""
    found = _LIKE_A_DATE.fullmatch(plain(text))
    return found and max(int(found[at] or 0) for at in (1, 3, 4))


def zone_of(cell: object) -> str | None:
    """The offset from UTC that a date carries, as +01:00."""
    if isinstance(cell, datetime):
        zone = cell.strftime("%z") if cell.tzinfo else None
    else:
        clock = _CLOCK.search(cell.strip().lower()) if isinstance(cell, str) and ":" in cell else None
        zone = clock[5] if clock else None
    if not zone:
        return None
    offset = re.search(r"([+-])(\d\d?):?(\d\d)?$", zone)
    return f"{offset[1]}{offset[2]:0>2}:{offset[3] or '00'}" if offset else "+00:00"


def is_bare_date(cell: object) -> bool:
    """Whether it is a date with no clock time. A date cell cannot tell that from midnight."""
    if isinstance(cell, datetime):
        return cell.time() == datetime.min.time()
    return isinstance(cell, str) and ":" not in cell and bool(date_readings(cell))


def iso_text(date: datetime) -> str:
    """As short as it can be: a date, with minutes and seconds only where there are any."""
    text = date.isoformat(" ", "seconds").removesuffix(":00")
    return text.removesuffix(" 00:00")


def date_text(date: datetime, is_solar: bool) -> str:
    """As `iso_text`, or as 1406/01/02."""
    text = iso_text(date)
    return solar.day_text(date.date()) + text[10:] if is_solar else text


def has_short_year(text: str) -> bool:
    return not re.search(r"\d{4}", plain(text))


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hours = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
    if int(clock[2]) > 59:
        return timedelta.max
    return timedelta(hours=hours, minutes=int(clock[2]), seconds=round(float(clock[3] or 0)))


def _dates(text: str) -> dict[str, datetime | None]:
    if found := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = found.groups()
        day_first = _date(year, second, first)
        if mark == "." or int(year) in solar.YEARS:  # neither is ever written with the month first
            return dict.fromkeys((DAY_FIRST, MONTH_FIRST), day_first)
        return {DAY_FIRST: day_first, MONTH_FIRST: _date(year, first, second)}
    return dict.fromkeys((DAY_FIRST, MONTH_FIRST), _unmistakable(text))


def _unmistakable(text: str) -> datetime | None:
    if found := _YEAR_FIRST.fullmatch(text):
        return _date(found[1], found[3], found[4])
    if found := _WEEKS[0].fullmatch(text) or _WEEKS[1].fullmatch(text):
        try:
            return datetime.fromisocalendar(int(found["year"]), int(found["week"]), 1)
        except ValueError:
            return None
    if (found := _SOLAR_NAMED.fullmatch(text)) and (month := solar.month_named(found[2])):
        return _date(found[3], str(month), found[1] or "1")
    for pattern in _ONE_READING:
        if found := pattern.fullmatch(text):
            return _date(found["year"], found["month"], found.groupdict().get("day", "1"))
    return None


def _date(year: str, month: str, day: str) -> datetime | None:
    try:
        if int(year) in solar.YEARS:
            return solar.gregorian(int(year), int(month), int(day))
        date = datetime(
            int(year) + 2000 * (len(year) == 2),
            int(month) if month.isdigit() else month_number(month),
            int(day),
        )
    except ValueError:
        return None
    return date if 1900 <= date.year < 2400 else None
