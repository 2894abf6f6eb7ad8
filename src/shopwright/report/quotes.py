"""Quotes as people read them."""

from shopwright.report.words import show_amount
from shopwright.tables.schema import Row


def headline(quotes: list[Row]) -> str:
    possible = [each for each in quotes if each["possible"]]
    if not possible:
        return f"The order cannot be promised by {_when(quotes[-1])}, the last of the plan."
    first, cheapest = possible[0], min(possible, key=lambda each: each["break_even"])
    words = f"It can be delivered by {_when(first)}, and breaks even at {show_amount(first['break_even'])}."
    later = f" By {_when(cheapest)} that falls to {show_amount(cheapest['break_even'])}."
    return words if cheapest is first else words + later


def rows(quotes: list[Row]) -> list[Row]:
    return [
        {"period": each["period"]}
        | ({"date": each["period_date"]} if "period_date" in each else {})
        | {
            "possible": {True: "yes", False: "no", None: "unknown"}[each["possible"]],
            "break-even": show_amount(each["break_even"]) if each["possible"] else "",
            "how, or why not": each["reason"],
        }
        for each in quotes
    ]


def _when(quote: Row) -> str:
    return f"period {quote['period']}" + (f" ({quote['period_date']})" if quote.get("period_date") else "")
