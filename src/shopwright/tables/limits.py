"""How much input is read. Sizes are checked before the memory for them is taken."""

from shopwright.tables.faults import Fault, InputError

MOST_FILE_BYTES = 100_000_000  # also for all CSV files of a folder or zip together
MOST_XLS_BYTES = 25_000_000
MOST_UNPACKED_BYTES = 400_000_000
MOST_SHEETS = 500
MOST_ROWS = 1_000_000  # in one table, or in a whole JSON file
MOST_CELLS = 5_000_000  # in all tables together
MOST_NESTING = 32
MOST_CHARACTERS = 30_000  # in one cell
LARGEST_NUMBER = 10**15  # whole numbers up to here are exact in a spreadsheet
MOST_PERIODS = 10_000
MOST_STEPS_A_UNIT = 100_000
MOST_STEPS = 10**9
MOST_TITLE_ROWS = 50

STRAY_CELLS = "Delete what is not needed, such as stray cells far below or beside the table."


def limit_count(count: int, most: int, what: str, file: str | None, sheet: str | None = None) -> None:
    if count > most:
        message = f"There are more than {most:,} {what}, which is the limit. {STRAY_CELLS}"
        raise InputError([Fault(message, file, sheet)])


def limit_table(rows: int, columns: int, file: str | None, sheet: str | None) -> None:
    """`rows` counts the header and any title rows too."""
    limit_count(rows - MOST_TITLE_ROWS, MOST_ROWS, "rows", file, sheet)
    limit_count(rows * columns, MOST_CELLS, "cells", file, sheet)


def limit_size(size: int, most: int, what: str, file: str) -> None:
    if size > most:
        message = f"{what} is over the limit of {most // 10**6} MB. Leave out what the plan does not need."
        raise InputError([Fault(message, file)])
