"""The tasks that are left to do, in their order, with their needs and fixed starts."""

from collections import defaultdict
from collections.abc import Sequence

from shopwright.planners.overhaul.depot.finder import TaskFinder
from shopwright.planners.overhaul.depot.problem import Shop
from shopwright.shopfloor.precedence import circle_in, in_order
from shopwright.tables.faults import Fault
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import counted, show_list


class Work:
    """Tasks are indexes of the rows of `tasks`. Whatever is wrong goes to `faults`."""

    def __init__(self, tables: Tables, shops: Sequence[Shop], faults: list[Fault]) -> None:
        self._tables, self._faults, self._rows = tables, faults, tables["tasks"]
        self._bays = {shop.name: shop.bays for shop in shops}
        self.finder = TaskFinder(self._rows)
        self._refuse_namesakes()
        self.after = [self._earlier(index) for index in range(len(self._rows))]
        self.needs = self._by_task("needs", "part")
        self.fixed_starts = {task: own[0] for task, own in self._by_task("fixed_starts").items()}
        self.under_way: dict[int, int] = {}  # with its row of `progress`
        self.done: set[int] = set()
        self._read_progress()
        self.bay_of = self._bays_taken()

    def left(self, product: str) -> list[int]:
        """Each behind those that it comes after."""
        own = self.finder.fitting({"product": product})
        if any(other >= task for task in own for other in self.after[task]):
            after = {task: self.after[task] for task in own}
            if circle := circle_in(after):
                names = " after ".join(self.finder.name(task) for task in (*circle, circle[0]))
                message = f"The tasks of {product} wait for one another in a circle: {names}. Drop one link."
                self._refuse(message, "tasks", min(circle), "after")
                return []
            own = in_order(after)
        return [task for task in own if task not in self.done]

    def _refuse(self, message: str, table: str, index: int, column: str) -> None:
        self._faults.append(self._tables.fault(message, table, index, column))

    def _refuse_namesakes(self) -> None:
        """In a file with nothing else of a depot, the column may just describe the work."""
        tables = self._tables
        is_new = any(table.added and tables[table.name] for table in tables.schema.tables)
        if is_new or any(row["after"] for row in self._rows):
            for index, row in enumerate(self._rows):
                if row["task"] and self.finder.called(row["product"], row["task"])[0] != index:
                    message = f"{row['product']} has two tasks called {row['task']}. Give each its own name."
                    self._refuse(message, "tasks", index, "task")

    def _earlier(self, index: int) -> list[int]:
        row, earlier = self._rows[index], []
        for name in row["after"]:
            found = self.finder.called(row["product"], name)
            if len(found) == 1:
                earlier += found
            else:
                self._refuse(self._no_single(row["product"], name, found), "tasks", index, "after")
        return earlier

    def _no_single(self, product: str, name: str | None, found: list[int]) -> str:
        known = show_list(map(self.finder.name, found or self.finder.called(product, None)), 12, "or")
        if found:
            return f"This fits {len(found)} tasks of {product}. Name one: {known}."
        return f"{product} has no task {name}. It has {known}." if known else f"{product} has no tasks."

    def _by_task(self, table: str, *rest_of_key: str) -> dict[int, list[int]]:
        rows, seen = defaultdict[int, list[int]](list), set()
        for index, row in enumerate(self._tables[table]):
            found, column = self.finder.fitting(row), "task" if self.finder.has_names else "shop"
            if len(found) != 1:
                advice = "" if found else " Add it to tasks, or drop this row."
                column = column if found or row["task"] else "shop"
                self._refuse(self.finder.doubt(row, found) + advice, table, index, column)
            elif (key := (found[0], *(row[name] for name in rest_of_key))) in seen:
                message = f"An earlier row says this of {self.finder.title(found[0])} too. Combine the two."
                self._refuse(message, table, index, column)
            else:
                seen.add(key)
                rows[found[0]].append(index)
        return dict(rows)

    def _read_progress(self) -> None:
        reached: list[int] = []
        for index, row in enumerate(self._tables["progress"]):
            found = self.finder.called(row["product"], row["task"])
            if len(found) != 1 and (row["task"] or row["remaining"]):
                self._refuse(self._no_single(row["product"], row["task"], found), "progress", index, "task")
            elif not row["remaining"]:
                reached += found
            elif self.under_way.setdefault(found[0], index) == index:
                reached += self.after[found[0]]
            else:
                self._refuse("An earlier row is about this task too. Keep one.", "progress", index, "task")
        while reached:
            if (task := reached.pop()) not in self.done:
                self.done.add(task)
                reached += self.after[task]
        for task, index in self.under_way.items():
            if task in self.done:
                message = (
                    f"{self.finder.title(task)} cannot be under way: another row has it done, "
                    "or has reached a task that comes after it."
                )
                self._refuse(message, "progress", index, "remaining")

    def _bays_taken(self) -> dict[int, int]:
        """From 0. Those that name their bay choose first."""
        progress, taken = self._tables["progress"], defaultdict[str, dict[int, int]](dict)
        for task, index in sorted(self.under_way.items(), key=lambda each: not progress[each[1]]["bay"]):
            shop, named = self._rows[task]["shop"], progress[index]["bay"]
            own, has = taken[shop], f"{shop} has {counted(self._bays[shop], 'bay')}"
            bay = named - 1 if named else next(at for at in range(len(own) + 1) if at not in own)
            if bay in own:
                self._refuse(f"{self.finder.title(own[bay])} is in that bay.", "progress", index, "bay")
            elif bay < self._bays[shop]:
                own[bay] = task
            elif named:
                self._refuse(f"{has}, numbered from 1.", "progress", index, "bay")
            else:
                others = show_list(map(self.finder.title, own.values()))
                message = f"{has}, taken by {others}, so this cannot be under way too."
                self._refuse(message, "progress", index, "remaining")
        return {task: bay for own in taken.values() for bay, task in own.items()}
