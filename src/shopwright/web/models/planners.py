"""A planner, and the tables that it reads."""

from shopwright.tables.schema import Kind
from shopwright.web.models.common import Reply


class Column(Reply):
    name: str
    label: str
    kind: Kind
    about: str
    """What it means."""
    help: str
    """What it means and how to fill it in."""
    required: bool
    added: bool
    """Whether it came after the first release."""
    blank: str
    """What a blank means."""
    choices: list[str]
    refers: list[str]
    """As `table.column`: where its names are defined."""


class Table(Reply):
    name: str
    label: str
    help: str
    optional: bool
    key: list[str]
    clock: str | None
    """The column that `freeze_until` is compared with."""
    columns: list[Column]


class Planner(Reply):
    kind: str
    title: str
    decision: str
    examples: list[str]
    has_board: bool
    has_lists: bool
    """Whether its plans have dispatch lists."""
    methods: dict[str, str]
    robust: bool
    """Whether a run can have that option."""
    settings: list[Column]
    tables: list[Table]
    plan: list[Table]
