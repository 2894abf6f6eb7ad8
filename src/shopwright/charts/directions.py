"""Right-to-left names inside left-to-right text, where they would pull their neighbours out of order."""

import re

_LETTER = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
# Words, and a number or code that follows them unless it is a date, a time or a decimal.
_NAME = re.compile(
    rf"[{_LETTER}](?:[{_LETTER}\u200c\d _-]*[{_LETTER}])?(?:[ _-]?(?:[A-Z]+-?)?\d+(?!\d|[/:.,]\d))?"
)
_PROSE = re.compile(r"[a-z]|[,:\n]")
_ISOLATE, _END = "\u2067", "\u2069"


def pieces(text: str) -> list[tuple[str, bool]]:
    """The text in pieces, each with whether it is such a name. One with a Latin code in it stays whole."""
    if _NAME.match(text) and not _PROSE.search(text):
        return [(text, True)]
    parts = re.split(f"({_NAME.pattern})", text)
    return [(part, bool(at % 2)) for at, part in enumerate(parts) if part]


def isolated(text: str) -> str:
    """With the invisible marks that do for SVG what <bdi> does for HTML."""
    if text.isascii() or (_NAME.fullmatch(text) and not re.search("[A-Z]", text)):
        return text
    return "".join(_ISOLATE + part + _END if is_name else part for part, is_name in pieces(text))
