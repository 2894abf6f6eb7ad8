"""Uploaded files, read as the command line reads them."""

import dataclasses
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from shopwright._library.mapping import through
from shopwright.tables import reading
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.files import TABLE_SUFFIXES
from shopwright.tables.mapping.exports import load_files
from shopwright.tables.mapping.form import Map, load_map, parse_map
from shopwright.tables.schema import Row
from shopwright.web.saved_mappings import SavedMappings
from shopwright.web.store import Store
from shopwright.web.work.problems import in_full, take_in

Files = list[tuple[str, bytes]]

_UNFIT = re.compile(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]')
_LONGEST_NAME = 200  # in bytes, as file systems count
_FOLDER = "CSV files"


def file_name(name: str) -> str:
    """A name that any system accepts, and that leads out of no folder. Its end is kept, for the suffix."""
    return (
        _UNFIT.sub("_", name).encode()[-_LONGEST_NAME:].decode(errors="ignore").strip().rstrip(". ") or "file"
    )


@dataclasses.dataclass(frozen=True)
class Upload:
    book: reading.Book
    source: Path  # the only file, or the folder of several
    folder: Path

    @property
    def name(self) -> str:
        return self.source.name

    def placed(self, findings: Row) -> Row:
        """With `errors` and `notices` located as the user knows the files."""
        return findings | {
            key: [vars(_as_uploaded(Fault(**fault), self.folder)) for fault in findings[key]]
            for key in ("errors", "notices")
        }


def from_files(store: Store, files: Files, encoding: str | None, map: str | None = None) -> str:
    with opened(store, files, encoding, map) as upload:
        kind, tables, findings = take_in(upload.book)
    saved = None if map is None or _is_json(map) else map
    findings = upload.placed(findings) | {"file": upload.name, "mapping": saved}
    name = saved if saved and files[1:] else upload.source.stem
    return in_full(store, store.problems.add(name, kind, tables, findings))


@contextmanager
def opened(store: Store, files: Files, encoding: str | None, map: str | None = None) -> Iterator[Upload]:
    """The files' sheets, through a mapping if `map` is a saved one's name or the text of one."""
    if (
        map is None
        and files[1:]
        and not all(Path(file_name(name)).suffix.lower() in TABLE_SUFFIXES for name, _ in files)
    ):
        raise InputError("Give one file at a time. Only CSV files, one for each table, can come together.")
    with as_exported(files, encoding) as upload:
        yield (
            upload
            if map is None
            else dataclasses.replace(upload, book=through(mapping_of(store, map), upload.book))
        )


@contextmanager
def as_exported(files: Files, encoding: str | None) -> Iterator[Upload]:
    """Faults that are raised in the block lose the server's temporary folder."""
    names = [file_name(name) for name, _ in files]
    if len({name.casefold() for name in names}) < len(names):
        raise InputError("Two of the files have the same name. Give each table once.")
    with tempfile.TemporaryDirectory(prefix="shopwright-") as temporary:
        folder = Path(temporary, _FOLDER)
        folder.mkdir()
        for name, (_, content) in zip(names, files, strict=True):
            (folder / name).write_bytes(content)
        source = folder if names[1:] else folder / names[0]
        are_texts = all(Path(name).suffix.lower() in TABLE_SUFFIXES for name in names)
        try:
            book = load_files(source if are_texts else [folder / name for name in names], encoding)
            yield Upload(book, source, folder)
        except InputError as error:
            raise InputError([_as_uploaded(fault, folder) for fault in error.faults], error.more) from None


def mapping_of(store: Store, map: str) -> Map:
    return (
        parse_map(map.lstrip("\ufeff"))
        if _is_json(map)
        else load_map(SavedMappings(store.file).named(map)["mapping"])
    )


def _is_json(map: str) -> bool:
    return map.lstrip("\ufeff \t\r\n").startswith("{")


def _as_uploaded(fault: Fault, folder: Path) -> Fault:
    """Without the server's temporary folder."""

    def bare(text: str) -> str:
        return text.replace(f"{folder}{os.sep}", "").replace(str(folder), folder.name)

    return dataclasses.replace(fault, message=bare(fault.message), file=fault.file and bare(fault.file))
