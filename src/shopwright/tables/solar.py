"""The Solar Hijri calendar of Iran. Dates are Gregorian inside, and only read and shown in this one."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from shopwright.tables.names import fold, plain

SOLAR_HIJRI = "solar_hijri"
YEARS = range(1300, 1779)  # 1921 to 2399: no year is both this and Gregorian

_YEAR = re.compile(r"(?<![\d+])1[3-7]\d\d(?!\d)")
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            *("farvardin فروردین", "ordibehesht اردیبهشت", "khordad خرداد", "tir تیر", "mordad مرداد امرداد"),
            *("shahrivar شهریور", "mehr مهر", "aban آبان ابان", "azar آذر اذر", "dey دی"),
            *("bahman بهمن", "esfand اسفند"),
        ),
        1,
    )
    for name in names.split()
}


def _jdate() -> Any:
    import jdatetime  # only now, since it asks for the locale and most problems never need it

    return jdatetime.date


def is_chosen(settings: Mapping[str, Any]) -> bool:
    return fold(str(settings.get("dates"))) == SOLAR_HIJRI


def month_named(text: str) -> int:
    """In Persian or Latin letters; 0 for any other text."""
    return _MONTHS.get(plain(text).lower().strip().removesuffix("ماه").strip(), 0)


def has_solar_year(text: str) -> bool:
    """Of a text that is a date."""
    return bool(_YEAR.search(plain(text)))


@lru_cache(maxsize=4096)
def gregorian(year: int, month: int, day: int) -> datetime:
    """Raises ValueError if there is no such day."""
    return datetime.combine(_jdate()(year, month, day).togregorian(), datetime.min.time())


@lru_cache(maxsize=4096)
def parts(day: date) -> tuple[int, int, int]:
    """Year, month and day. Raises ValueError before the year 1."""
    found = _jdate().fromgregorian(date=day)
    return found.year, found.month, found.day


def month_length(year: int, month: int) -> int:
    return 31 if month <= 6 else 30 if month < 12 or _jdate()(year, 1, 1).isleap() else 29


def week_of(day: date) -> int:
    """Weeks begin on Saturday, and the first holds the year's first day."""
    new_year = gregorian(parts(day)[0], 1, 1).date()
    return ((day - new_year).days + (new_year.weekday() + 2) % 7) // 7 + 1


def day_text(day: date) -> str:
    return "{}/{:02}/{:02}".format(*parts(day)) if day.year > 1920 else day.isoformat()
