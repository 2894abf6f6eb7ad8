"""When two spellings are the same name, and when one is probably a slip for another."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Any

_PADDING = " \t\r\n\v\f\0\xa0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff"
_GAPS = re.compile(r"[\s_\-\u2010-\u2015\u2212]+")
_WHOLE_WITH_POINT = re.compile(r"(_?\d+)\.0+")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PLAIN_LETTERS = str.maketrans(
    "يىك٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹",
    "ییک" + "0123456789" * 2,
    "\xad\u061c\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u2066\u2067\u2068\u2069\ufeff",
)


def trim(text: str) -> str:
    return text.strip(_PADDING)


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(_PADDING))


def is_empty(cells: Iterable[Any]) -> bool:
    return all(map(is_blank, cells))


def plain(text: str) -> str:
    """With Western digits, one form of each Arabic letter, and no invisible marks."""
    return text if text.isascii() else text.translate(_PLAIN_LETTERS)


def fold(name: str) -> str:
    """The form in which names of rows are compared."""
    if not name.isascii():
        name = plain(unicodedata.normalize("NFKC", name))
    if name.isalnum():
        return name.casefold()
    name = _GAPS.sub("_", trim(name).casefold())
    whole = _WHOLE_WITH_POINT.fullmatch(name)
    return whole[1] if whole else name


def without_unit(name: str) -> str:
    return trim(_BRACKETS.sub(" ", _BRACKETS.sub(" ", name))) or name


def unit_of(name: str) -> str:
    """What stands in the brackets of `Duration (hours)`."""
    found = _BRACKETS.search(name)
    return fold(found[1]) if found else ""


@lru_cache(maxsize=4096)
def canonical(name: str) -> str:
    """The form in which names of sheets, columns and settings are compared."""
    return fold(without_unit(name)).strip("_*:.?")


def _joined(name: str) -> str:
    return canonical(name).replace("_", "")


class Vocabulary:
    """The declared names of tables, columns or settings."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {_joined(name): name for name in names}

    def find(self, cell: Any) -> str | None:
        return self._names.get(_joined(cell)) if isinstance(cell, str) else None

    def meant(self, name: str, absent: Collection[str]) -> str | None:
        """The known name that `name` misspells, or an `absent` one that it shortens or extends."""
        if name.startswith("#"):
            return None
        known = sorted(self._names.values(), key=lambda other: other not in absent)
        slips = (other for other in known if is_slip(_joined(name), _joined(other)))
        variants = (other for other in known if other in absent and _is_variant(canonical(name), other))
        return next(slips, None) or next(variants, None)


def near_name(name: str, absent: Collection[str]) -> str | None:
    """The one of these that `name` may have been meant for."""
    return Vocabulary(sorted(absent)).meant(name, absent)


def is_version(name: str, known: str) -> bool:
    """Whether `name` is the known one with more words, as `jobs new` or `Copy of jobs`."""
    return f"_{known}_" in "_" + re.sub(r"[\d.]+", "_", canonical(name)) + "_"


def is_slip(typed: str, known: str) -> bool:
    if len(known) < 8 and len(typed) == len(known) and typed[1:] == known[1:]:
        return False  # `height` is another word than `weight`
    most = 2 if len(known) >= 8 else 1 if len(known) >= 4 else 0
    return _within_edits(typed, known, most)


def _within_edits(a: str, b: str, most: int) -> bool:
    """An edit adds, drops or changes a letter, or swaps two neighbours."""
    if a == b or most == 0 or abs(len(a) - len(b)) > most:
        return a == b
    at = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[at:], b[at:]
    rests = [(a[1:], b), (a, b[1:]), (a[1:], b[1:]), *([(a[2:], b[2:])] if a[:2] == b[1::-1] else [])]
    return any(_within_edits(x, y, most - 1) for x, y in rests)


def _is_variant(typed: str, known: str) -> bool:
    words, known_words = typed.split("_"), known.split("_")
    shared = min(len(words), len(known_words))
    return (
        words[:shared] == known_words[:shared]
        or sorted(words) == sorted(known_words)
        or difflib.SequenceMatcher(None, typed[:100], known).ratio() >= 0.85
    )
