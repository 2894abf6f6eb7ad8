"""Time and peak memory of reading large tables, and of refusing input past each limit.

    python -m benchmarks.reading [--only REGEX]

Each file is generated, and then read in a fresh process. An .xls holds only 65,536 rows, so it is left out.
"""

import argparse
import json
import multiprocessing
import re
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain, repeat
from pathlib import Path
from typing import Any, NamedTuple

from shopwright.tables import limits
from shopwright.tables.faults import InputError
from shopwright.tables.reading import load, read_tables

SMALL, LARGE = 20_000, 200_000
READ_SECONDS, GROWTH = 5, 10
REFUSAL_SECONDS, REFUSAL_MEGABYTES = 2, 300
HEADER = ("job", "duration", "due", "earliness_cost", "tardiness_cost")

Lines = Iterable[tuple[Any, ...]]


class Reading(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    added_megabytes: float
    outcome: str


def jobs(count: int, columns: int = len(HEADER)) -> Iterator[tuple[Any, ...]]:
    yield (HEADER * 9)[:columns]
    for n in range(count):
        yield ((f"J{n}", 1 + n % 97, n * 7 % 1_000_003, n % 1_000 / 100, n % 13) * 9)[:columns]


def write_folder(path: Path, lines: Lines) -> None:
    path.mkdir()
    with (path / "jobs.csv").open("w") as stream:
        stream.writelines(",".join(map(str, line)) + "\n" for line in lines)


def write_json(path: Path, lines: Lines) -> None:
    header, *rows = lines
    path.write_text(json.dumps({"jobs": [dict(zip(header, row, strict=True)) for row in rows]}))


def write_zip(path: Path, parts: dict[str, Iterable[str]]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in parts.items():
            with archive.open(name, "w") as stream:
                for piece in pieces:
                    stream.write(piece.encode())


def write_xlsx(path: Path, lines: Lines, last_row: str = "") -> None:
    """By hand, since a library takes minutes over a million rows."""
    texts: list[str] = []

    def cell(place: str, value: Any) -> str:
        if not isinstance(value, str):
            return f'<c r="{place}"><v>{value}</v></c>'
        texts.append(value)
        return f'<c r="{place}" t="s"><v>{len(texts) - 1}</v></c>'

    rows = (
        f'<row r="{n}">{"".join(cell(f"{chr(65 + at)}{n}", value) for at, value in enumerate(line))}</row>'
        for n, line in enumerate(lines, 1)
    )
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    sheets = '<sheets><sheet name="jobs" sheetId="1" r:id="a"/></sheets>'
    link = '<Relationships><Relationship Id="{}" Type="' + office + '/{}" Target="{}"/></Relationships>'
    parts = {
        "_rels/.rels": [link.format("w", "officeDocument", "xl/workbook.xml")],
        "xl/workbook.xml": [f'<workbook xmlns:r="{office}">{sheets}</workbook>'],
        "xl/_rels/workbook.xml.rels": [link.format("a", "worksheet", "worksheets/a.xml")],
        "xl/worksheets/a.xml": chain(
            ["<worksheet><sheetData>"], rows, [last_row, "</sheetData></worksheet>"]
        ),
        "xl/sharedStrings.xml": chain(["<sst>"], (f"<si><t>{text}</t></si>" for text in texts), ["</sst>"]),
    }
    write_zip(path, parts)


def write_ods(path: Path, lines: Lines, row_attributes: str = "") -> None:
    def cell(value: Any) -> str:
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    rows = (
        f"<table:table-row{row_attributes}>{''.join(map(cell, line))}</table:table-row>" for line in lines
    )
    parts = {
        "mimetype": ["application/vnd.oasis.opendocument.spreadsheet"],
        "META-INF/manifest.xml": ["<manifest:manifest/>"],
        "content.xml": chain(['<a><table:table table:name="jobs">'], rows, ["</table:table></a>"]),
    }
    write_zip(path, parts)


def write_jobs(writer: Callable[[Path, Lines], None], count: int, columns: int, path: Path) -> None:
    writer(path, jobs(count, columns))


def write_oversized(path: Path) -> None:
    with path.open("wb") as stream:
        stream.truncate(limits.MOST_FILE_BYTES + 1)


def write_inflating(path: Path) -> None:
    write_zip(path, {"xl/workbook.xml": repeat(" " * 10**6, limits.MOST_UNPACKED_BYTES // 10**6 + 1)})


def write_nested(path: Path) -> None:
    path.write_text('{"jobs": ' + "[" * 10**6 + "]" * 10**6 + "}")


WRITERS = {".xlsx": write_xlsx, ".ods": write_ods, ".json": write_json, "": write_folder}
REFUSALS: dict[str, Callable[[Path], None]] = {
    "file size.json": write_oversized,
    "unpacked size.xlsx": write_inflating,
    "nesting.json": write_nested,
    "far cell.xlsx": partial(write_xlsx, lines=[HEADER], last_row='<row><c r="XFD999999"><v>1</v></c></row>'),
    "repeated rows.ods": partial(
        write_ods, lines=[HEADER], row_attributes=' table:number-rows-repeated="9999999"'
    ),
    **{f"rows{end}": partial(write_jobs, write, limits.MOST_ROWS + 100, 3) for end, write in WRITERS.items()},
    **{
        f"cells{end}": partial(write_jobs, WRITERS[end], limits.MOST_CELLS // 20, 21) for end in (".xlsx", "")
    },
}


def peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def read(path: Path) -> Reading:
    from shopwright.planners.jit.schema import SCHEMA

    before, started, cpu_started = peak_megabytes(), time.perf_counter(), time.process_time()
    try:
        outcome = f"{len(read_tables(load(path), SCHEMA)['jobs']):,} rows"
    except InputError as refusal:
        outcome = refusal.faults[0].message.split(". ")[0]
    seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu_started
    return Reading(seconds, cpu_seconds, peak_megabytes(), peak_megabytes() - before, outcome)


def measure(name: str, write: Callable[[Path], None]) -> Reading:
    context = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as root,
        ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool,
    ):
        pool.submit(write, Path(root, name)).result()
        return pool.submit(read, Path(root, name)).result()


def show(name: str, reading: Reading, verdict: str) -> None:
    figures = f"{reading.seconds:6.2f} s {reading.cpu_seconds:6.2f} s CPU {reading.megabytes:5.0f} MB"
    print(
        f"{name if '.' in name else name + ' (CSV)':20} {figures}  {verdict:6}  {reading.outcome}", flush=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", default="", help="run the files whose names match, such as jobs or xlsx")
    wanted = re.compile(parser.parse_args().only).search
    print(f"Targets: {LARGE:,} rows in {READ_SECONDS} s, at about {GROWTH} times the cost of {SMALL:,}.")
    for name in filter(wanted, (f"jobs{end}" for end in WRITERS)):
        writer = WRITERS[Path(name).suffix]
        small, large = (measure(name, partial(write_jobs, writer, n, len(HEADER))) for n in (SMALL, LARGE))
        show(name, small, "")
        is_met = large.seconds <= READ_SECONDS and large.outcome == f"{LARGE:,} rows"
        growth = (
            f", {large.cpu_seconds / small.cpu_seconds:.1f} times the CPU time"
            f" and {large.added_megabytes / max(small.added_megabytes, 1):.1f} times the added memory"
        )
        show(name, large._replace(outcome=large.outcome + growth), "met" if is_met else "MISSED")
    print(f"Targets: input past a limit is refused in {REFUSAL_SECONDS} s and {REFUSAL_MEGABYTES} MB.")
    for name in filter(wanted, REFUSALS):
        reading = measure(name, REFUSALS[name])
        is_met = reading.seconds <= REFUSAL_SECONDS and reading.megabytes <= REFUSAL_MEGABYTES
        show(name, reading, "met" if is_met and "limit" in reading.outcome else "MISSED")


if __name__ == "__main__":
    main()
