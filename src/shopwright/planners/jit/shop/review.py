"""What is legal in a shop's tables, but has no effect or another than was probably meant."""

from collections.abc import Callable

from shopwright.planners.jit.shop.problem import Shop
from shopwright.planners.jit.shop.workshop import Workshop
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted, show_list, show_number

_DUE_COSTS = ("earliness_cost", "tardiness_cost", "early_fee", "late_fee")
_NOTABLE_ROUNDING = 1.05


def add_notices(shop: Shop, workshop: Workshop) -> None:
    tables = shop.tables
    _costs_without_effect(shop)
    _work_given_twice(tables)
    _families_without_changeovers(tables)
    _floor_against_jobs(shop)
    if not shop.has_machines:
        for table in ("downtime", "changeovers", "progress"):
            _notice(
                tables,
                table,
                "machine",
                _filled("machine"),
                "There is one machine, so this is taken to mean it.",
            )
    if workshop.rounded_work > _NOTABLE_ROUNDING * workshop.exact_work:
        more, step = workshop.rounded_work / workshop.exact_work - 1, show_number(float(tables.time_step))
        message = (
            f"Rounding up to whole steps of {step} adds {more:.0%} to the work. Set a smaller time_step."
        )
        tables.notice(message, "routings", column="unit_time")


def _notice(tables: Tables, table: str, column: str, applies: Callable[[Row], object], message: str) -> None:
    """One notice for all the rows that it applies to, placed at the first."""
    if found := [index for index, row in enumerate(tables[table]) if applies(row)]:
        more = f" The same holds for {counted(len(found) - 1, 'more row')}." if found[1:] else ""
        tables.notice(message + more, table, found[0], column)


def _filled(column: str) -> Callable[[Row], object]:
    return lambda row: row[column] is not None


def _costs_without_effect(shop: Shop) -> None:
    tables, undue = shop.tables, "Without a due time, the costs of ending early or late have no effect."
    _notice(tables, "jobs", "due", lambda row: row["due"] is None and any(map(row.get, _DUE_COSTS)), undue)
    for table, owner in (("operations", "job"), ("routings", "product")):
        due = {(row[owner], row["step"]) for row in tables[table] if row["due"] is not None}

        def is_undue(row: Row, owner: str = owner, due: set[tuple[str, float]] = due) -> bool:
            return any(map(row.get, _DUE_COSTS)) and (row[owner], row["step"]) not in due

        _notice(tables, table, "due", is_undue, undue)
        last = {row[owner]: row["step"] for row in sorted(tables[table], key=lambda row: row["step"])}

        def waits_last(row: Row, owner: str = owner, last: dict[str, float] = last) -> bool:
            return row["wait"] > 0 and row["step"] == last[row[owner]]

        _notice(
            tables,
            table,
            "wait",
            waits_last,
            "A job ends with its last step, so a wait after it has no effect.",
        )
    if not shop.preemption and tables.settings["preemption"] is None:
        message = "No job is interrupted in this shop, and a pause off shift is free, so this has no effect."
        _notice(tables, "jobs", "interruption_cost", lambda row: row["interruption_cost"], message)
    priced = any(
        row.get(cost)
        for name in ("jobs", "operations", "routings")
        for row in tables[name]
        for cost in _DUE_COSTS
    )
    if shop.objective == "cost" and not priced and any(job.due is not None for job in shop.jobs):
        tables.notice("No job has a cost for ending early or late, so due times have no effect.", "jobs")
    elif shop.objective == "cost" and shop.jobs and not (priced or _has_other_costs(shop)):
        tables.notice(
            "Nothing has a cost, so any plan will do. To end soonest, set objective to makespan.", "jobs"
        )


def _has_other_costs(shop: Shop) -> bool:
    return any(job.wip_cost for job in shop.jobs) or any(row["cost"] for row in shop.tables["changeovers"])


def _work_given_twice(tables: Tables) -> None:
    stepped = {row["job"] for row in tables["operations"]}
    routed = {row["product"] for row in tables["routings"]}

    def has_steps(row: Row) -> bool:
        return row["duration"] is not None and (row["job"] in stepped or row["product"] in routed)

    def lacks_quantity(row: Row) -> bool:
        return row["quantity"] is None and row["product"] in routed and row["job"] not in stepped

    def lacks_routing(row: Row) -> bool:
        return (
            bool(routed)
            and row["product"] is not None
            and row["product"] not in routed
            and row["job"] not in stepped
        )

    _notice(tables, "jobs", "duration", has_steps, "The job's steps give its durations, so this is not used.")
    _notice(tables, "jobs", "quantity", lacks_quantity, "A blank quantity counts as 1.")
    _notice(
        tables,
        "jobs",
        "product",
        lacks_routing,
        "This has no routing, so the job is one step on any machine.",
    )


def _families_without_changeovers(tables: Tables) -> None:
    if not tables["changeovers"]:
        return
    message = "A job without a family has no changeover before it or after it."
    _notice(tables, "jobs", "family", lambda row: row["family"] is None, message)
    named = {None, *(row[side] for row in tables["changeovers"] for side in ("from", "to"))}
    if unknown := {row["family"]: None for row in tables["jobs"] if row["family"] not in named}:
        first = next(index for index, row in enumerate(tables["jobs"]) if row["family"] in unknown)
        tables.notice(
            f"No row of changeovers names {show_list(unknown, joint='or')}.", "jobs", first, "family"
        )


def _floor_against_jobs(shop: Shop) -> None:
    tables, unfinished = shop.tables, {job.name for job in shop.jobs}
    begun = {row["job"] for row in tables["progress"]}
    running = {row["job"] for row in tables["progress"] if row["remaining"]}

    def jumped(row: Row) -> bool:
        return row["job"] in begun and row["job"] in unfinished and not unfinished.isdisjoint(row["after"])

    def unreleased(row: Row) -> bool:
        return row["job"] in running and row["release"] > 0

    _notice(
        tables, "jobs", "after", jumped, "By progress this job has begun, so it no longer waits for these."
    )
    _notice(
        tables,
        "jobs",
        "release",
        unreleased,
        "By progress this job is on a machine now, so this is not used.",
    )
