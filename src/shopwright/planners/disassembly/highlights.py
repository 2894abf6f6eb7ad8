"""A disassembly plan in a few sentences."""

from collections import Counter

from shopwright.planners.disassembly.model import Disassembly
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list, show_number

_FULL = 0.98


def highlights(model: Disassembly, tables: Plan) -> list[str]:
    bought, scrapped = totals(tables["purchases"], "item"), totals(tables["disposals"], "item")
    lines = [f"Buy {_largest(bought)}." if bought else "Nothing needs to be bought."]
    if tables["runs"]:
        lines.append(
            f"Use {len(tables['modes_used']):,} of {counted(len(model.modes), 'mode')}, with "
            f"{counted(len(tables['runs']), 'setup')} in {counted(len(model.periods), 'period')}."
        )
    lines += _shortages(tables.get("deliveries", []))
    for centre in model.capacity:
        lines += _load(centre, [row for row in tables["capacity"] if row.get("centre") == centre])
    if scrapped:
        lines.append(f"Dispose of {counted(scrapped.total(), 'unit')} that nothing needs.")
    if left := sum(row["quantity"] for row in tables["stock"] if row["period"] == model.periods[-1]):
        lines.append(f"The last period closes with {show_number(left)} unit{'s' * (left != 1)} in stock.")
    return lines


def totals(rows: list[Row], by: str, column: str = "quantity") -> Counter[str]:
    sums = Counter[str]()
    for row in rows:
        sums[row[by]] += row[column]
    return +sums


def _largest(units: Counter[str]) -> str:
    return show_list((f"{count:,} × {item}" for item, count in units.most_common()), most=4)


def _shortages(deliveries: list[Row]) -> list[str]:
    late, lost = (totals(deliveries, "item", column) for column in ("late", "lost"))
    lines = [f"Deliver late {_largest(late)}."] * bool(late) + [
        f"Give up the demand for {_largest(lost)}."
    ] * bool(lost)
    return lines or ["All demand is met on time."] * bool(deliveries)


def _load(centre: str | None, rows: list[Row]) -> list[str]:
    def periods(some: list[Row]) -> str:
        return f"period{'s' * (len(some) > 1)} {show_list((row['period'] for row in some), 8)}"

    if over := [row for row in rows if row.get("overtime")]:
        overtime = show_number(sum(row["overtime"] for row in over))
        return [f"{centre} works overtime in {periods(over)}: {overtime} in all."]
    full = [row for row in rows if row["capacity"] and row["used"] >= _FULL * row["capacity"]]
    return [f"{centre or 'Capacity'} is at least {_FULL:.0%} used in {periods(full)}."] * bool(full)
