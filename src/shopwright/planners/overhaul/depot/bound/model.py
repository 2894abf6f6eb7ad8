"""The exact model of a depot: the scheduling core's, with lots, holding during setups, and the supplier."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from shopwright.engine.arrays import Floats
from shopwright.engine.tolerance import budget
from shopwright.planners.overhaul.depot.bound.lot_rows import (
    Claim,
    LotRows,
    Slot,
    scaled,
    sizes_taken,
    variable,
)
from shopwright.planners.overhaul.depot.problem import Lot
from shopwright.planners.overhaul.depot.translation import Translation
from shopwright.scheduling.bound.floors import Floors
from shopwright.scheduling.bound.milp import ShopMilp, Terms, TooLargeError
from shopwright.scheduling.bound.pieces import pieces_of
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import Caps, Instance, Operation
from shopwright.scheduling.windows import Window, safe_horizon


def latest_ends(translation: Translation, floors: Floors | None, spare: float) -> list[int]:
    """By when each operation ends in some best plan, if that costs at most `spare` more than a bound does."""
    operations = translation.instance.operations
    ends = [_horizon(translation)] * len(operations)
    for index, operation in enumerate(operations if floors and math.isfinite(spare) else ()):
        assert floors is not None
        soonest, money = floors.soonest[index].end, budget(max(0.0, spare))
        limits = [soonest + money / operation.end_cost] if operation.end_cost else []
        for due in operation.dues:
            late = max(soonest, due.time)
            rest = money - operation.end_cost * (late - soonest)
            limits += [late + rest / (operation.end_cost + due.tardiness)] * (rest >= 0)
        ends[index] = int(min([ends[index], *(limit + 1e-6 for limit in limits)]))
    return ends


def _horizon(translation: Translation) -> int:
    """Once all given times are past and the supplier could have made everything, idle time can be cut out.

    On shifts that is true only of whole weeks, since a task may gain by waiting for another's shift.
    """
    instance, supply, depot = translation.instance, translation.supply, translation.depot
    work = sum(
        max(need.quantity, supply.parts[need.part].min_order) * supply.parts[need.part].effort
        for need in depot.needs
    )
    times = [lot.time for lot in supply.given] + [time + 1 for time in supply.barred]
    times += [supply.parts[need.part].opens for need in depot.needs]
    arrivals = len(depot.needs) * supply.is_limited
    made = math.ceil(max(0.0, work + supply.kept[-1].before - supply.head_start))
    settled = max([made, *times]) + arrivals
    is_hopeless = any(each.options[0].release == NEVER for each in instance.operations)
    if not is_hopeless and not any(supply.parts[need.part].holding for need in depot.needs):
        return safe_horizon(instance, settled)
    ways = [
        [(instance.calendars_of(option)[0], option) for option in each.options if option.release < NEVER]
        for each in instance.operations
    ]
    releases = [
        max(each.release, option.release)
        for each, own in zip(instance.operations, ways, strict=True)
        for _, option in own
    ]
    settled = max(settled, *releases, *(calendar.regular_from for own in ways for calendar, _ in own))
    week, horizon = max((calendar.week for own in ways for calendar, _ in own), default=0), settled + arrivals
    for own in ways:
        ends = [
            (calendar.place(settled, option.duration, option.can_pause)[1], calendar.week)
            for calendar, option in own
        ]
        horizon += week + max((end - settled + slack for end, slack in ends if end < NEVER), default=0)
    return horizon


def lot_flags(translation: Translation) -> int:
    """About how many whole variables the lots take."""
    supply, sizes = translation.supply, defaultdict[int, list[int]](list)
    for index, (_, part, quantity) in enumerate(translation.depot.needs):
        if index not in translation.repairs.certain:
            sizes[part].append(len(sizes_taken(supply, part, quantity)))
    needs = sum(map(len, sizes.values()))
    if supply.is_closed:
        return sum(
            len(own) * (supply.parts[at].given_end - supply.parts[at].given) for at, own in sizes.items()
        )
    return sum(len(own) * sum(own) for own in sizes.values()) + supply.is_limited * needs**2 // 2


class DepotMilp:
    """Raises TooLargeError. It admits no plan if some operation has no piece."""

    def __init__(self, translation: Translation, ends: Sequence[int], most_pieces: int) -> None:
        self._translation, self._supply = translation, translation.supply
        if max(ends) >= NEVER:
            raise TooLargeError
        self.shop = ShopMilp(translation.instance, "cost", Caps(), ends, most_pieces)
        claims = defaultdict[int, list[Claim]](list)
        for task, op in enumerate(translation.operation_of if all(self.shop.pieces) else ()):
            own = self._claims(task, op)
            self._setup_holding(task, op, own)
            for part, claim in own:
                claims[part].append(claim)
        parts = sorted({*claims, *(lot.part for lot in self._supply.kept_lots)})
        self._lots = {part: LotRows(self.shop, self._supply, part, claims[part]) for part in parts}
        if self._supply.is_limited:
            self._supplier()

    def lots(self, values: Floats) -> list[Lot]:
        return [
            Lot(round(values[slot.time]), part, round(values[slot.quantity]))
            for part, rows in self._lots.items()
            for slot in rows.slots
            if values[slot.placed] > 0.5
        ]

    def _claims(self, task: int, op: int) -> list[tuple[int, Claim]]:
        translation, pieces, claims = self._translation, self.shop.pieces[op], []
        first, last, sets = (
            min(one.first for one in pieces),
            max(one.last for one in pieces),
            translation.sets[task],
        )
        for need in translation.depot.tasks[task].needs:
            if need not in translation.repairs.certain:
                repaired = self.shop.chosen(op, lambda piece: need in sets[piece.option])  # noqa: B023
                _, part, quantity = translation.depot.needs[need]
                claims.append((part, Claim(quantity, self.shop.start[op], first, last, repaired)))
        return claims

    def _setup_holding(self, task: int, op: int, claims: list[tuple[int, Claim]]) -> None:
        """A setup that pauses holds its parts for longer, so it picks a range of starts of its own."""
        shop, instance, setup = (
            self.shop,
            self._translation.instance,
            self._translation.depot.tasks[task].setup,
        )
        claims = [(part, claim) for part, claim in claims if self._supply.parts[part].holding]
        if not setup or not claims:
            return
        option, (_, start, first, last, _) = instance.operations[op].options[0], claims[0][1]
        option = option._replace(machines=option.machines[:1], duration=setup, can_pause=True, release=0)
        alone = Instance([Operation((option,))], instance.machines, instance.calendars, instance.crews)
        end = alone.calendars_of(option)[0].place(last, setup)[1]
        pieces = [
            (variable(shop, "setup"), one)
            for one in pieces_of(alone, 0, Window(first, first), Window(last, end), {})
        ]
        shop.row("one_setup", [(pick, 1) for pick, _ in pieces], 1, 1)
        shop.row("setup_first", [(start, 1), *((pick, -one.first) for pick, one in pieces)], lower=0)
        shop.row("setup_last", [(start, 1), *((pick, -one.last) for pick, one in pieces)], upper=0)
        longest = max(one.span for _, one in pieces)
        for part, claim in claims:
            held = variable(
                shop, "held_in_setup", longest, self._supply.parts[part].holding * claim.quantity, whole=False
            )
            spans = [(pick, -one.span) for pick, one in pieces]
            shop.row("held_in_setup", [(held, 1), *spans, *scaled(claim.repaired, longest)], lower=0)

    def _supplier(self) -> None:
        """One lot arrives at a time, and all that has arrived by then could have been made."""
        shop, supply = self.shop, self._supply
        slots = [(rows, slot) for rows in self._lots.values() for slot in rows.slots]
        total = (
            sum(max(0, rows.most) * rows.part.effort for rows in self._lots.values()) + supply.kept[-1].before
        )
        binds = total > supply.head_start
        work: dict[Slot, Terms] = {slot: [(slot.quantity, rows.part.effort)] for rows, slot in slots}
        for (rows, one), (others, other) in combinations(slots, 2):
            if rows is others:
                work[other].append((one.quantity, rows.part.effort))
                continue
            first = variable(shop, "lot_first")
            for sign, (own, early), (_, late) in (
                (1, (rows, one), (others, other)),
                (-1, (others, other), (rows, one)),
            ):
                reach = own.last + 1
                flags = [(first, sign * reach), (one.placed, reach), (other.placed, reach)]
                shop.row(
                    "one_lot", [(early.time, 1), (late.time, -1), *flags], upper=(2 + (sign > 0)) * reach - 1
                )
                work[late] += self._made_first(own, early, first, sign > 0) if binds else []
        for rows, slot in slots if binds else ():
            kept = [
                (rows.is_after(slot, lot.time), lot.quantity * supply.parts[lot.part].effort)
                for lot in supply.kept_lots
            ]
            shop.row(
                "supplier",
                [*work[slot], *kept, (slot.time, -1), (slot.placed, total)],
                upper=supply.head_start + total,
            )
        for lot, following in zip(supply.kept_lots if binds else (), supply.kept[1:], strict=False):
            before = [
                term
                for rows, slot in slots
                if lot.time > rows.part.opens
                for term in self._made_first(rows, slot, rows.is_after(slot, lot.time), False)
            ]
            if before:
                shop.row(
                    "supplier_kept", before, upper=max(0, lot.time + supply.head_start - following.before)
                )

    def _made_first(self, rows: LotRows, slot: Slot, flag: int, value: bool) -> Terms:
        """At least the supplier's work for a lot if the flag has this value."""
        units, most = variable(self.shop, "made_first", rows.most, whole=False), rows.most
        self.shop.row(
            "made_first",
            [(units, 1), (slot.quantity, -1), (flag, -most if value else most)],
            lower=-most * value,
        )
        return [(units, rows.part.effort)]
