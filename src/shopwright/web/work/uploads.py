"""Uploaded files, read as the command line reads them."""

import dataclasses
import os
import re
import tempfile
from pathlib import Path

from shopwright.tables import reading
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.files import TABLE_SUFFIXES
from shopwright.web.store import Store
from shopwright.web.work.problems import in_full, take_in

_UNFIT = re.compile(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]')
_LONGEST_NAME = 200  # in bytes, as file systems count
_FOLDER = "CSV files"


def file_name(name: str) -> str:
    """A name that any system accepts, and that leads out of no folder. Its end is kept, for the suffix."""
    return (
        _UNFIT.sub("_", name).encode()[-_LONGEST_NAME:].decode(errors="ignore").strip().rstrip(". ") or "file"
    )


def from_files(store: Store, files: list[tuple[str, bytes]], encoding: str | None) -> str:
    names = [file_name(name) for name, _ in files]
    if names[1:] and not all(Path(name).suffix.lower() in TABLE_SUFFIXES for name in names):
        raise InputError("Give one file at a time. Only CSV files, one for each table, can come together.")
    if len({name.casefold() for name in names}) < len(names):
        raise InputError("Two of the files have the same name. Give each table once.")
    with tempfile.TemporaryDirectory(prefix="shopwright-") as temporary:
        folder = Path(temporary, _FOLDER)
        folder.mkdir()
        for name, (_, content) in zip(names, files, strict=True):
            (folder / name).write_bytes(content)
        source = folder if names[1:] else folder / names[0]
        try:
            kind, tables, findings = take_in(reading.load(source, encoding))
        except InputError as error:
            raise InputError([_as_uploaded(fault, folder) for fault in error.faults], error.more) from None
    for key in ("errors", "notices"):
        findings[key] = [vars(_as_uploaded(Fault(**fault), folder)) for fault in findings[key]]
    return in_full(store, store.problems.add(source.stem, kind, tables, findings | {"file": source.name}))


def _as_uploaded(fault: Fault, folder: Path) -> Fault:
    """Without the server's temporary folder."""

    def bare(text: str) -> str:
        return text.replace(f"{folder}{os.sep}", "").replace(str(folder), folder.name)

    return dataclasses.replace(fault, message=bare(fault.message), file=fault.file and bare(fault.file))
