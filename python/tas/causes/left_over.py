"""Why a plan leaves a box over, as far as counting tells."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from tas.causes.reach import Lot, Reach, slots_for
from tas.causes.shortages import fewest_trucks, slot_shortages
from tas.model.day_rules import booked_slots
from tas.model.left_over import LeftOver, Reason
from tas.model.problem import Problem
from tas.model.timed import TruckDay

Verdict = tuple[Reason, bool, str]


def left_over(
    problem: Problem,
    missing: Mapping[str, int],
    days: Sequence[TruckDay],
    margin_min: float = 0.0,
    now: float = 0.0,
) -> tuple[LeftOver, ...]:
    """Why each order with `missing` boxes has them, in a plan whose trucks have these `days`."""
    reach = Reach(problem, margin_min, now)
    verdicts: dict[str, Verdict] = {}
    for order in reach.too_heavy:
        message = f"too heavy for the payload of {problem.fleet.payload_t:g} t"
        verdicts[order.id] = ("too_heavy", True, message)
    for lot in reach.barred:
        reason = reach.obstacle(lot)
        verdicts |= _for_all([lot], (reason, True, _obstacle_in_words(reach, lot, reason)))

    def absent(lots: Iterable[Lot]) -> int:
        return sum(missing.get(order.id, 0) for lot in lots for order in lot.orders)

    for shortage in slot_shortages(reach):
        if absent(shortage.lots) <= shortage.short:
            message = f"no slot left at {reach.terminal(shortage.place).name}"
            verdicts |= _for_all(shortage.lots, ("no_slot", True, message))

    # With one box left, a plan that did better would be a full one.
    certain = not problem.fleet.size or (
        absent(reach.lots) == 1 and fewest_trucks(reach) > problem.fleet.size
    )
    free = _FreeSlots(reach, days)
    for lot in reach.lots:
        if lot.orders[0].id not in verdicts and absent([lot]):
            reason, message = _stranded(reach, lot, free, len(days))
            verdicts |= _for_all([lot], (reason, certain, message))
    return tuple(
        LeftOver(order.id, missing[order.id], *verdicts[order.id])
        for order in problem.orders
        if missing.get(order.id, 0) > 0
    )


class _FreeSlots:
    """Whether a plan leaves a slot that a box could reach on a trip of its own."""

    def __init__(self, reach: Reach, days: Sequence[TruckDay]) -> None:
        self._reach, self._booked = reach, booked_slots(days)
        self._counts: dict[tuple[int, int], list[int]] = {}

    def any_in(self, lot: Lot, window: range) -> bool:
        key = (lot.place, lot.size)
        if key not in self._counts:
            counts = self._counts[key] = [0]
            for has_room in self._rooms(*key):
                counts.append(counts[-1] + has_room)
        return self._counts[key][window.stop] > self._counts[key][window.start]

    def _rooms(self, place: int, size: int) -> Iterator[bool]:
        terminal = self._reach.terminal(place)
        for stretch in self._reach.approach(place, size, direct=True).stretches:
            period = terminal.periods[stretch.period]
            used = {feet: self._booked[terminal.name, period.start, feet] for feet in (20, 40)}
            shared = period.quota is None or sum(used.values()) < period.quota
            yield shared and used[size] < slots_for(period, size)


def _stranded(reach: Reach, lot: Lot, free: _FreeSlots, trucks_used: int) -> tuple[Reason, str]:
    window = reach.approach(lot.place, lot.size, direct=True).window(lot.ready, lot.due)
    if not window:
        reason = reach.obstacle(lot, direct=True)
        return reason, f"{_obstacle_in_words(reach, lot, reason)} by the direct road"
    if not free.any_in(lot, window):
        return "no_slot", f"no slot left at {reach.terminal(lot.place).name}"
    if trucks_used >= reach.problem.fleet.size:
        return "no_truck", "no truck left"
    return "no_truck", "no truck was free for the trip"


def _for_all(lots: Iterable[Lot], verdict: Verdict) -> dict[str, Verdict]:
    return {order.id: verdict for lot in lots for order in lot.orders}


def _obstacle_in_words(reach: Reach, lot: Lot, reason: Reason) -> str:
    name, gate = reach.terminal(lot.place).name, reach.gates[lot.place]
    if reason == "no_slot":
        margin = f" longer than the margin of {reach.margin_min:g} min" if reach.margin_min else ""
        return f"{name} has no open period{margin}"
    if reason == "shift":
        return f"no trip to {name} fits in a shift"
    if lot.due < gate[-1].last:
        return f"the cut-off at {name} cannot be reached"
    return f"{name} cannot be reached before it closes"
