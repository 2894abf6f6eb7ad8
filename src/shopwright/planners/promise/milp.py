"""The exact model, in the words of `layout.py`. Station and material rules speak of batches only."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.locks import Locks
from shopwright.engine.milp import EVERY, Milp
from shopwright.planners.promise.deliveries import Deliveries, every_way, from_rows
from shopwright.planners.promise.layout import Layout, lay_out
from shopwright.planners.promise.problem import OrderBook, totals
from shopwright.planners.promise.schema import OVERTIME, STOCK
from shopwright.tables.schema import Row


@dataclass(frozen=True)
class Variables:
    take: Ints
    declined: Ints  # by bundle
    supply: Ints
    batch: Ints
    closing: Ints  # material stock, by period and material


@dataclass(frozen=True)
class PlantRows:
    """The rows that the plant's figures set."""

    capacity: Ints  # by period, made source and station
    material: Ints  # by period and material
    work: Ints  # by capped order


@dataclass(frozen=True)
class PooledModel:
    book: OrderBook
    layout: Layout
    milp: Milp
    variables: Variables
    rows: PlantRows

    def deliveries(self, values: Floats) -> Deliveries:
        counts = np.rint(values).astype(np.int64)
        return self.layout.deliveries(counts[self.variables.take], counts[self.variables.supply])

    def values(self, production: list[Row]) -> Floats:
        return self.completed(*self.layout.counts(from_rows(self.book, production)))

    def completed(self, taken: Floats, supplied: Floats) -> Floats:
        """All variables, from the two kinds that settle the rest."""
        layout, plant, batches = self.layout, self.book.plant, self.layout.batches
        declined = layout.bundles.size - totals(layout.takes.bundle, taken)
        made = totals(layout.supplies.batch, supplied)
        units = np.zeros((self.book.periods, len(plant.models)))
        np.add.at(units, (batches.period, batches.model), made * (batches.source != STOCK))
        closing = plant.material_room - (units @ plant.usage).cumsum(axis=0)
        return np.concatenate([taken, declined, supplied, made, closing.ravel()])


def build_milp(book: OrderBook) -> Milp:
    return pooled_model(book, Locks()).milp


def pooled_model(book: OrderBook, locks: Locks, priced: bool = True, by_line: bool = False) -> PooledModel:
    """Without `priced`, the rules alone: the objective is left to the caller."""
    layout, milp = lay_out(book, locks, by_line), Milp(maximise=True)
    variables = _decisions(milp, book, layout, float(priced))
    _bundles_are_taken_or_declined(milp, layout, variables)
    _accepted_units_are_supplied(milp, layout, variables)
    _supplies_make_up_batches(milp, layout, variables)
    _finished_stock_is_used_once(milp, book, layout, variables)
    rows = PlantRows(
        _stations_keep_their_capacity(milp, book, layout, variables),
        _materials_arrive_before_use(milp, book, layout, variables),
        _orders_keep_their_max_work(milp, book, layout, variables),
    )
    if locks:
        _kept_production_stands(milp, book, layout, variables, locks)
    if book.chained and locks["sequence"]:
        _kept_launches_are_made(milp, book, layout, variables, locks["sequence"])
    return PooledModel(book, layout, milp, variables, rows)


def _decisions(milp: Milp, book: OrderBook, layout: Layout, weight: float) -> Variables:
    lines, slots, supplies, batches = book.lines, layout.slots, layout.supplies, layout.batches
    earned = (book.price(slots.line, slots.late) + lines.lost_cost[slots.line]) * slots.units
    holding = supplies.early * book.plant.unit_holding[lines.model[supplies.line]]
    extra = book.surcharge(supplies.line, supplies.source) - holding
    cost = book.plant.unit_cost(batches.model, batches.source, batches.period)
    bundles, takes = layout.bundles, layout.takes
    milp.offset = weight * book.idle_profit

    def counts(name: str, profit: Floats, most: Ints | Floats, **tags: Ints) -> Ints:
        return milp.variables(name, len(profit), weight * profit, upper=most, whole=True, **tags)

    size, order = bundles.size[takes.bundle], bundles.order[takes.bundle]
    refusable = bundles.size * ~book.orders.committed[bundles.order]
    owner = np.where(supplies.owned, lines.order[supplies.line], EVERY)
    return Variables(
        counts("take", totals(slots.take, earned), size, period=takes.period, group=order),
        counts("declined", np.zeros(len(refusable)), refusable, group=bundles.order),
        counts("supply", extra, supplies.most, period=batches.period[supplies.batch], group=owner),
        counts("batch", -cost, totals(supplies.batch, supplies.most), period=batches.period),
        milp.variables("closing", book.plant.receipts.shape),
    )


def _bundles_are_taken_or_declined(milp: Milp, layout: Layout, variables: Variables) -> None:
    rows = milp.rows("ordered", len(variables.declined), layout.bundles.size, layout.bundles.size)
    milp.add(rows[layout.takes.bundle], variables.take)
    milp.add(rows, variables.declined)


def _accepted_units_are_supplied(milp: Milp, layout: Layout, variables: Variables) -> None:
    rows = milp.rows("supplied", len(layout.supplies.first), 0, 0)
    milp.add(rows[layout.slots.pool], variables.take[layout.slots.take], layout.slots.units)
    milp.add(rows[layout.supplies.pool], variables.supply, -1)


def _supplies_make_up_batches(milp: Milp, layout: Layout, variables: Variables) -> None:
    rows = milp.rows("batched", len(variables.batch), 0, 0)
    milp.add(rows[layout.supplies.batch], variables.supply)
    milp.add(rows, variables.batch, -1)


def _finished_stock_is_used_once(milp: Milp, book: OrderBook, layout: Layout, variables: Variables) -> None:
    stocked = layout.batches.source == STOCK
    rows = milp.rows("finished_stock", len(book.plant.models), upper=book.plant.stock)
    milp.add(rows[layout.batches.model[stocked]], variables.batch[stocked])


def _stations_keep_their_capacity(milp: Milp, book: OrderBook, layout: Layout, variables: Variables) -> Ints:
    plant, batches = book.plant, layout.batches
    rows = milp.rows("capacity", plant.capacity.shape, upper=plant.time_room)
    for model, made in _made_batches(layout):
        stations = np.flatnonzero(plant.time[model].any(axis=0))
        period, source = batches.period[made, None], batches.source[made, None]
        milp.add(
            rows[period, source, stations], variables.batch[made, None], plant.time[model, source, stations]
        )
    return rows


def _materials_arrive_before_use(milp: Milp, book: OrderBook, layout: Layout, variables: Variables) -> Ints:
    plant = book.plant
    rows = milp.rows("material", plant.receipts.shape, upper=np.diff(plant.material_room, axis=0, prepend=0))
    milp.add(rows, variables.closing)
    milp.add(rows[1:], variables.closing[:-1], -1)
    for model, made in _made_batches(layout):
        used = np.flatnonzero(plant.usage[model])
        milp.add(
            rows[layout.batches.period[made, None], used],
            variables.batch[made, None],
            plant.usage[model, used],
        )
    return rows


def _orders_keep_their_max_work(milp: Milp, book: OrderBook, layout: Layout, variables: Variables) -> Ints:
    supplies, capped = layout.supplies, np.flatnonzero(layout.capped)
    order = book.lines.order[supplies.line]
    work = book.plant.work[book.lines.model[supplies.line], supplies.source]
    ruled = layout.capped[order]
    rows = milp.rows("max_work", len(capped), upper=book.work_room[capped])
    milp.add(rows[np.searchsorted(capped, order[ruled])], variables.supply[ruled], work[ruled])
    # A declined whole order does no work. Saying so keeps the relaxation from taking a part of one too long.
    whole = (layout.capped & book.orders.whole)[layout.bundles.order]
    order = layout.bundles.order[whole]
    milp.add(rows[np.searchsorted(capped, order)], variables.declined[whole], book.work_room[order])
    return rows


def _kept_production_stands(
    milp: Milp, book: OrderBook, layout: Layout, variables: Variables, locks: Locks
) -> None:
    kept = from_rows(book, locks["production"])
    if np.count_nonzero(kept.quantity) < sum(row["quantity"] != 0 for row in locks["production"]):
        milp.rows("kept_but_not_allowed", 1, lower=1)
    supply = layout.supply_of(kept)
    milp.add(milp.rows("kept", len(supply), kept.quantity, kept.quantity), variables.supply[supply])
    if locks.until is not None:
        frozen = layout.batches.period[layout.supplies.batch] + 1 < locks.until
        frozen[supply] = False
        milp.row("frozen", variables.supply[frozen], upper=0)


def _kept_launches_are_made(
    milp: Milp, book: OrderBook, layout: Layout, variables: Variables, launches: list[Row]
) -> None:
    if len({(row["period"], row["position"]) for row in launches}) < len(launches):
        milp.rows("kept_in_one_place", 1, lower=1)
    counts = Counter((row["order"], row["model"], row["period"]) for row in launches)
    for (order, model, period), units in counts.items():
        line = book.line_named.get((order, model))
        ways = every_way(book, np.array([] if line is None else [line], np.int64))
        ways = ways.only((ways.made(book) == period - 1) & (ways.source <= OVERTIME))
        milp.row("kept_launches", variables.supply[layout.supply_of(ways)], lower=units)
    batches = layout.batches
    for period, last in dict(sorted((row["period"], row["position"]) for row in launches)).items():
        on_line = (batches.period == period - 1) & (batches.source <= OVERTIME)
        milp.row("kept_positions", variables.batch[on_line], lower=last)


def _made_batches(layout: Layout) -> list[tuple[int, Ints]]:
    """Each model with its batches, but for those from stock."""
    made = np.flatnonzero(layout.batches.source != STOCK)
    made = made[np.argsort(layout.batches.model[made], kind="stable")]
    models, starts = np.unique(layout.batches.model[made], return_index=True)
    return list(zip(models.tolist(), np.split(made, starts[1:]), strict=False))
