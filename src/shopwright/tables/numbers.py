"""Numbers typed as text, in any country's way."""

import re
import unicodedata

from shopwright.tables.names import plain

POINT, COMMA = ".", ","

_PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.(?![0-9]{3}$)[0-9]+)?")
_SIGNS = str.maketrans("０１２３４５６７８９．，％٪−–＋－٬’`،", "0123456789.,%%--+-''',")
_CURRENCY_WORDS = (
    "USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|IRR|RUB|CAD|AUD|SEK|NOK|DKK|PLN|CZK|TRY|BRL|MXN|AED|SAR"
    r"|kr\.?|zł|Kč|Rs\.?|руб\.?|р\.|ریال|تومان"
)
_CURRENCY = rf"(?:[A-Z]{{0,2}}[$¢£¥€\u20a0-\u20c0﷼￥]|{_CURRENCY_WORDS})"
_DRESSED = re.compile(
    rf"(?P<before>[+-]?) ?(?P<currency>{_CURRENCY})? ?(?P<sign>[+-]?)"
    r"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?P<exponent>[eE][+-]?\d{1,3})?"
    rf" ?(?:(?P<percent>%)|(?P<currency_after>{_CURRENCY}))?"
)


def _digits_pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|[1-9]\d{{0,2}}(?:[ ']\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}" if mark == POINT else grouped
    return re.compile(rf"(?=.*\d)(\d*|{grouped}|{lakhs})(?:[{mark}](\d*))?")


_DIGITS = {POINT: _digits_pattern(POINT, COMMA), COMMA: _digits_pattern(COMMA, POINT)}


def number_readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that makes sense of it: none, one or both."""
    if _PLAIN.fullmatch(text):
        number = float(text)
        return {POINT: number} if POINT in text else {POINT: number, COMMA: number}
    found, negative = _undress(text)
    if found is None:
        return {}
    power = int(found["exponent"][1:] if found["exponent"] else 0) - (2 if found["percent"] else 0)
    readings = {}
    for mark in (POINT,) if "٫" in text else (POINT, COMMA):
        parts = _DIGITS[mark].fullmatch(found["digits"])
        if parts and not (found["exponent"] and parts[1] and not parts[1].isdigit()):
            whole = re.sub(r"\D", "", parts[1])
            readings[mark] = float(f"{'-' * negative}{whole or 0}.{parts[2] or 0}e{power}")
    return readings


def currency_of(text: str) -> str | None:
    found = None if _PLAIN.fullmatch(text) else _undress(text)[0]
    return found and (found["currency"] or found["currency_after"])


def _undress(text: str) -> tuple[re.Match[str] | None, bool]:
    """The parts of a number, and whether it is negative."""
    if len(text) > 100:
        return None, False
    if not text.isascii():
        text = plain(text).translate(_SIGNS).replace("٫", POINT)
        text = "".join(" " if unicodedata.category(letter) == "Zs" else letter for letter in text)
    text = " ".join(text.split())
    bracketed = text.startswith("(") and text.endswith(")")  # the accountant's minus
    found = _DRESSED.fullmatch(text[1:-1] if bracketed else text)
    if found is None:
        return None, False
    signs = found["before"] + found["sign"] + "-" * bracketed
    return (found if len(signs) < 2 else None), signs == "-"
