"""Numbers and lists as people read them."""

import difflib
import re
import reprlib
from collections.abc import Iterable

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def show_number(value: float) -> str:
    """With thousands separators: two decimals from 100 up, and enough to tell small values apart."""
    if abs(value - round(value)) < 1e-9 and (abs(value) > 0.5 or value == 0):
        return f"{round(value):,}"
    return f"{value:,.2f}" if abs(value) >= 100 else f"{value:.6g}"


def show_list(words: Iterable[object], most: int = 6, joint: str = "and") -> str:
    """As in "a, b and c", cut short after `most`."""
    shown = [str(word) for word in words]
    if len(shown) > most:
        shown = [*shown[:most], f"{len(shown) - most:,} more"]
    return f"{', '.join(shown[:-1])} {joint} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def counted(count: float, noun: str, plural: str | None = None) -> str:
    return f"{show_number(count)} {noun if count == 1 else plural or noun + 's'}"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A suggestion to put after a sentence, or failing that the choices. Another number is another thing."""
    choices, numbers = list(known), _numbers_in(name)
    alike = [other for other in choices if not numbers or _numbers_in(other) in ([], numbers)]
    close = difflib.get_close_matches(name, alike, n=1, cutoff=0.7)
    return f"Did you mean {close[0]}?" if close else f"Use {show_list(choices, 12, 'or')}."


def _numbers_in(name: str) -> list[str]:
    return [digits.lstrip("0") for digits in re.findall(r"\d+", name)]


def quoted(value: object, most: int = 60) -> str:
    """A cell's value inside a message: short, on one line, and in quotes if it is text."""
    if isinstance(value, int) and abs(value) > 10**most:
        return f"a number of over {most} digits"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        value = int(value)
    text = reprlib.repr(value) if isinstance(value, list | tuple | dict) else str(value)
    text = text if len(text) <= most else f"{text[: most - 3]}..."
    text = _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)
    return f'"{text}"' if isinstance(value, str) else text
