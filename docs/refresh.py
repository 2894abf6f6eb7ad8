"""Rewrites what derives from the planners' declarations: the manual's column tables, and examples/."""

import re
from pathlib import Path

import shopwright
from shopwright.limits.schema import LIMITS
from shopwright.planners import NAMES, planner_named
from shopwright.report.words import show_cell
from shopwright.risk.schema import UNCERTAINTY
from shopwright.tables.schema import COMMON_SETTINGS, Column, Kind
from shopwright.tables.wording import show_list

DOCS = Path(__file__).parent
_BLOCK = re.compile(r"<!-- columns -->.*<!-- /columns -->", re.DOTALL)


def refreshed_page(kind: str) -> str:
    page = (DOCS / "planners" / f"{kind}.md").read_text(encoding="utf-8")
    return _BLOCK.sub(lambda _: f"<!-- columns -->\n{_reference(kind)}\n<!-- /columns -->", page)


def refreshed_limits_page() -> str:
    columns = _table("**`limits`** (optional)", LIMITS.help, LIMITS.columns)
    page = (DOCS / "limits.md").read_text(encoding="utf-8")
    return _BLOCK.sub(lambda _: f"<!-- columns -->\n{columns}\n<!-- /columns -->", page)


def refreshed_risk_page() -> str:
    columns = _table("**`uncertainty`** (optional)", UNCERTAINTY.help, UNCERTAINTY.columns)
    page = (DOCS / "risk.md").read_text(encoding="utf-8")
    return _BLOCK.sub(lambda _: f"<!-- columns -->\n{columns}\n<!-- /columns -->", page)


def _reference(kind: str) -> str:
    planner = planner_named(kind)
    settings = [column for column in planner.schema.settings if column not in COMMON_SETTINGS]
    common = f"`problem` is `{kind}`. The [common settings](../usage.md#common-settings) apply too."
    parts = [_table("**`settings`**", common, settings, "Setting")]
    for table in planner.schema.tables:
        if table is UNCERTAINTY:
            parts.append("**`uncertainty`** (optional): [Figures that are estimates](../risk.md).")
            continue
        if table is LIMITS:
            summed = show_list([f"`{each.name}`" for each in planner.summed], 9, "or")
            parts.append(f"**`limits`** (optional): [Rules of your own](../limits.md), on {summed}.")
            continue
        parts.append(_table(f"**`{table.name}`**{' (optional)' * table.optional}", table.help, table.columns))
    parts += [
        _table(f"**`{table.name}`** (plan)", table.help, table.columns) for table in planner.schema.plan
    ]
    parts.append(
        _table(
            f"**`shopwright generate {kind} FILE`**", "Give a size as `--name value`.", planner.sizes, "Size"
        )
    )
    return "\n\n".join(parts)


def _table(
    title: str, about: str, columns: list[Column] | tuple[Column, ...], heading: str = "Column"
) -> str:
    rows = [
        f"| `{column.name}` | {_holds(column)} | {_blank(column)} | {_help(column)} |" for column in columns
    ]
    grid = [f"| {heading} | Holds | If blank | Meaning |", "|---|---|---|---|", *rows]
    return "\n".join([f"{title}: {about}", *(["", *grid] if rows else [])])


def _help(column: Column) -> str:
    return column.help.replace("|", r"\|")


def _holds(column: Column) -> str:
    if column.choices:
        return ", ".join(f"`{choice}`" for choice in column.choices)
    if column.refers:
        return f"{column.kind} from " + " or ".join(f"`{place.partition('.')[0]}`" for place in column.refers)
    kind = {Kind.FLAG: "yes or no", Kind.WHOLE: "whole number", Kind.MOMENT: "time"}.get(
        column.kind, column.kind
    )
    return f"{kind} ({column.unit})" if column.unit else kind


def _blank(column: Column) -> str:
    return "required" if column.required else column.blank or show_cell(column.default) or "none"


if __name__ == "__main__":
    examples = DOCS.parent / "examples"
    examples.mkdir(exist_ok=True)
    (DOCS / "limits.md").write_text(refreshed_limits_page(), encoding="utf-8")
    (DOCS / "risk.md").write_text(refreshed_risk_page(), encoding="utf-8")
    for name in NAMES:
        (DOCS / "planners" / f"{name}.md").write_text(refreshed_page(name), encoding="utf-8")
        shopwright.example(name).write(examples / f"{name}.xlsx")
