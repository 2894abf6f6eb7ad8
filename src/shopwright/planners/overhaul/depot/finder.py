"""Finds the task that a row means, by its name, its shop, or both."""

from collections import defaultdict
from collections.abc import Sequence

from shopwright.tables.schema import Row
from shopwright.tables.wording import show_list


class TaskFinder:
    """Tasks are indexes of the rows of `tasks`."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self._rows = rows
        self.has_names = any(row["task"] is not None for row in rows)
        fitting = defaultdict[tuple, list[int]](list)
        for index, row in enumerate(rows):
            for task in {row["task"], None}:
                for shop in (row["shop"], None):
                    fitting[row["product"], task, shop].append(index)
        self._fitting = dict(fitting)

    def fitting(self, row: Row) -> list[int]:
        """With no name given, a task that has none goes before the shop's others."""
        found = self._fitting.get((row["product"], row.get("task"), row.get("shop")), [])
        if len(found) > 1 and row.get("task") is None and row.get("shop") is not None:
            return [index for index in found if self._rows[index]["task"] is None] or found
        return found

    def called(self, product: str, name: str | None) -> list[int]:
        """The tasks of this name, or else those in the shop of this name."""
        return self.fitting({"product": product, "task": name}) or self.fitting(
            {"product": product, "shop": name}
        )

    def name(self, index: int) -> str:
        return self._rows[index]["task"] or self._rows[index]["shop"]

    def title(self, index: int) -> str:
        row = self._rows[index]
        return f"{row['product']} {row['task'] or 'in ' + row['shop']}"

    def doubt(self, row: Row, found: list[int]) -> str:
        """Why a row names no single task."""
        product, task, shop = row["product"], row.get("task"), row.get("shop")
        if found:
            names = show_list(map(self.name, found))
            return f"This fits {len(found)} tasks of {product}: {names}. Say which, in the column task."
        return f"{product} has no task{f' {task}' if task else ''}{f' in {shop}' if shop else ''}."
