"""Replacing files whole or not at all, and knowing beforehand that it will work."""

import errno
import json
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from shopwright.tables.faults import Fault, InputError

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_FILE_SUFFIXES = (".xlsx", ".json", ".html", ".htm", ".csv", ".mps", ".lp")
_RECORD = ".shopwright"  # for each file of a result in a folder, the kind of write that put it there


def names_folder(path: Path) -> bool:
    return not path.suffix or (path.is_dir() and path.suffix.lower() not in _FILE_SUFFIXES)


@contextmanager
def replacing(path: str | os.PathLike) -> Iterator[Path]:
    """A temporary path with the same suffix. It takes the place of `path` if the block ends well."""
    target = Path(os.path.realpath(path))
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "It is read-only or not a file", str(path))
    draft = target.with_name(f".draft-{secrets.token_hex(6)}{Path(path).suffix}")
    try:
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("r+b") as stream:
            os.fsync(stream)
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.filename == str(draft):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def write_bytes(path: str | os.PathLike, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def write_text(path: str | os.PathLike, text: str) -> None:
    write_bytes(path, text.encode(errors="replace"))


def write_folder(folder: Path, files: Mapping[str, bytes], kind: str | None = None) -> None:
    """No file is replaced until all are written. Those left from an earlier write of this `kind` go."""
    is_new = not folder.exists()
    folder.mkdir(exist_ok=True)
    kept = {name.casefold() for name in files}
    owners = {name: owner for name, owner in _owners(folder).items() if name.casefold() not in kept}
    stale = [name for name, owner in owners.items() if owner == kind]
    owners = {name: owner for name, owner in owners.items() if owner != kind}
    owners |= dict.fromkeys(files, kind) if kind else {}
    record = {_RECORD: json.dumps(owners).encode()} if owners or (folder / _RECORD).exists() else {}
    try:
        with ExitStack() as drafts:
            for name, data in {**record, **files}.items():
                drafts.enter_context(replacing(folder / name)).write_bytes(data)
    except BaseException:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise
    for name in stale:
        (folder / name).unlink(missing_ok=True)


def _owners(folder: Path) -> dict[str, str]:
    try:
        owners = json.loads((folder / _RECORD).read_bytes())
        return {path.name: str(owners[path.name]) for path in folder.glob("*.csv") if path.name in owners}
    except (OSError, ValueError, TypeError):
        return {}


def ensure_writable(path: str | os.PathLike, inputs: Iterable[Path]) -> None:
    """Refuse an output that would harm an input or could not be written."""
    target = Path(os.path.realpath(path))
    try:
        obstacle = _harm(target, [Path(os.path.realpath(source)) for source in inputs]) or _obstacle(target)
    except OSError as error:
        obstacle = f"It cannot be written: {error.strerror or error}. Choose another place."
    if obstacle:
        raise InputError([Fault(obstacle, str(path))])


def _same(one: Path, other: Path) -> bool:
    return one == other or (one.exists() and other.exists() and one.samefile(other))


def _harm(target: Path, inputs: list[Path]) -> str | None:
    for source in inputs:
        if _same(target, source):
            return "This is an input, which is never overwritten. Choose another name for the output."
        if target.suffix.lower() in TABLE_SUFFIXES and _same(target.parent, source):
            return "This would land among the input's tables. Choose another folder."
        if source.suffix.lower() in TABLE_SUFFIXES and _same(source.parent, target):
            return f"This folder holds the input {source.name}, which is never overwritten. Choose another."
    return None


def _obstacle(target: Path) -> str | None:
    if not target.parent.is_dir():
        return f"There is no folder {target.parent}. Create it, or choose another place."
    if target.exists() and target.is_dir() != names_folder(target):
        found, wanted = ("folder", "file") if target.is_dir() else ("file", "folder")
        return f"This is a {found}, but the name asks for a {wanted}. Choose another name."
    with tempfile.TemporaryFile(dir=target if target.is_dir() else target.parent):
        pass
    for file in target.glob("[!.~]*.csv") if target.is_dir() else [target] * target.exists():
        for lock in (file.with_name(f"~${file.name}"), file.with_name(f".~lock.{file.name}#")):
            if lock.exists():
                return (
                    f"{file.name} is open in Excel or LibreOffice. Close it, or choose another name. "
                    f"If it is not open, delete {lock.name}."
                )
        try:
            file.open("r+b").close()
        except PermissionError:
            return f"{file.name} is read-only or open in another program. Close it, or choose another name."
    return None
