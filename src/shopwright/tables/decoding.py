"""Bytes to text. A code page is guessed only where just one of them gives sensible words."""

import codecs
import re
from collections.abc import Callable, Iterable
from functools import cached_property

from shopwright.tables.faults import Fault, InputError
from shopwright.tables.wording import quoted, show_list

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_CODE_PAGES = [
    "cp1250",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp932",
    "gbk",
    "cp949",
    "cp950",
]  # only suggested
_SAMPLE_BYTES = 200_000
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_RUN = re.compile(rb"[A-Za-z\x80-\xff]+")
_SIGNS = re.compile("[\xa0€£¥¢§©®™°±×·«»‘’“”„–—…•№µ²،؛؟\u200c\u200e\u200f]|^[³¼½¾ºª¿¡]|[³ºª]$")
_LATIN = re.compile(r"(?!.*[^A-Za-z]{4})[A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽž]+")
_CYRILLIC = re.compile("[А-ЯЁЄІЇЎҐа-яёєіїўґ]+")
_CYRILLIC_VOWEL = re.compile("[аеиоуыэюяёєії]|^.{1,3}$")
_ARABIC = re.compile("[ء-يپچژکگ]+[\u064b-\u0652]?")


def _is_cased(word: str) -> bool:
    return word.islower() or word.isupper() or word.istitle()


def _is_latin(word: str) -> bool:
    return bool(_LATIN.fullmatch(word)) and (len(word) == 1 or bool(re.search("[A-Za-z]", word)))


def _is_cyrillic(word: str) -> bool:
    return bool(_CYRILLIC.fullmatch(word) and _is_cased(word) and _CYRILLIC_VOWEL.search(word.lower()))


_CODE_PAGES: dict[str, Callable[[str], object]] = {
    "windows-1252": _is_latin,
    "windows-1251": _is_cyrillic,
    "windows-1256": _ARABIC.fullmatch,
}


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > min(len(data), 400) / 5 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


class Decoder:
    """Decodes the files of one problem. Those that are not Unicode share one code page."""

    def __init__(self, files: Iterable[bytes], encoding: str | None) -> None:
        self._files = list(files)
        self._encoding = encoding
        self.notices: list[Fault] = []
        try:
            b"a".decode(encoding or "utf-8", "ignore")
        except (LookupError, ValueError):
            raise InputError(
                f"No encoding is called {quoted(encoding)}. Try utf-8, {show_list(_CODE_PAGES, joint='or')}."
            ) from None

    def text(self, data: bytes, file: str) -> str:
        encoding = marked_encoding(data) or ("utf-8" if _is_utf8(data) else self._encoding)
        encoding = encoding or ("utf-8" if _is_mostly_utf8(data) else self._guess(data, file))
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = error.object.count(b"\n", 0, error.start) + 1
            message = (
                f"Byte 0x{error.object[error.start]:02X} is not valid in {encoding.removesuffix('-sig')}, "
                "the encoding of this file. Retype that text and save the file as UTF-8."
            )
            raise InputError([Fault(message, file, row=line)]) from None

    @cached_property
    def _shared_code_page(self) -> str | None:
        legacy = [data for data in self._files if not marked_encoding(data) and not _is_utf8(data)]
        return _only_code_page(list(dict.fromkeys(word for data in legacy for word in _foreign_words(data))))

    def _guess(self, data: bytes, file: str) -> str:
        own = _foreign_words(data)
        sample = max(own[:20], key=len)
        encoding = self._shared_code_page or _only_code_page(own)
        if encoding is None:
            line = data.count(b"\n", 0, data.find(sample)) + 1
            raise InputError([Fault(_unsure(sample, own), file, row=line)])
        message = (
            f"The file is not UTF-8 and is read as {encoding}, which gives "
            f"{quoted(sample.decode(encoding, 'replace'))}. If that is wrong, name another with --encoding."
        )
        self.notices.append(Fault(message, file))
        return encoding


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _is_mostly_utf8(data: bytes) -> bool:
    text = b" ".join(_foreign_words(data)).decode(errors="replace")
    broken = text.count("\ufffd")
    return sum(not letter.isascii() for letter in text) - broken >= broken


def _foreign_words(data: bytes) -> list[bytes]:
    first = _HIGH_BYTE.search(data)
    start = max(0, first.start() - 100) if first else 0
    runs = dict.fromkeys(_RUN.findall(data, start, start + _SAMPLE_BYTES))
    return [run for run in runs if not run.isascii()]


def _only_code_page(runs: list[bytes]) -> str | None:
    readings: dict[str, str] = {}
    for encoding, is_word in _CODE_PAGES.items():
        texts = [run.decode(encoding, "replace") for run in runs]
        words = [word for text in texts for word in _SIGNS.split(text) if not word.isascii()]
        sensible = [word for word in words if is_word(word)]
        # Single letters make sense in any alphabet, so they prove nothing.
        if not words or (len(sensible) >= 0.9 * len(words) and max(map(len, sensible)) > 1):
            readings.setdefault(" ".join(texts), encoding)
    return next(iter(readings.values())) if len(readings) == 1 else None


def _unsure(sample: bytes, runs: list[bytes]) -> str:
    from charset_normalizer import from_bytes

    likely = from_bytes(b" ".join(runs), cp_isolation=_OTHER_CODE_PAGES).best()
    others = [likely.encoding] if likely else []
    readings = (f"{quoted(sample.decode(name, 'replace'), 24)} in {name}" for name in [*_CODE_PAGES, *others])
    return (
        f"The file is not UTF-8 and its encoding is unsure: a word here reads {show_list(readings)}. "
        "Name the right one with --encoding, or save the file as UTF-8."
    )
