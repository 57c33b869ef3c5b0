"""What differs between the old plan's trips to come and the new plan's."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from tas.model.check import check
from tas.model.cost import price
from tas.model.plan import Changes, Notice, Slot, Trip, Truck
from tas.model.text import counted
from tas.model.timeline import Timeline
from tas.model.times import TOLERANCE, clock
from tas.planning.replanning.situation import Situation
from tas.search.terms import Terms

Ahead = Mapping[int, Sequence[Trip]]


def without_idle_changes(situation: Situation, terms: Terms, new: Ahead) -> Ahead:
    """A truck with the same bookings keeps its old times, unless they fail or the new ones pay."""
    problem, timeline = situation.problem, situation.timeline

    def bookings(trips: Sequence[Trip]) -> Counter[object]:
        return Counter(map(_booking, _slots(timeline, trips)))

    def cost(trips: Sequence[Trip]) -> float:
        return price(problem, [timeline.truck_day(0, Truck(tuple(trips)))]).total

    def keeps_terms(trip: Trip) -> bool:
        """The terms of a replan that are not rules, and that `check` therefore does not know."""
        return all(
            min(visit.slack) >= terms.margin_min - TOLERANCE
            and all(
                trip.start >= back for box in visit.orders for back in situation.returns[box.id]
            )
            for visit in timeline.trip(trip).visits
        )

    same = {
        index: old
        for index, old in situation.future.items()
        if index in new
        and bookings(old) == bookings(new[index])
        and cost(old) <= cost(new[index]) + terms.reassigning_price + TOLERANCE
        and all(map(keeps_terms, old))
    }
    trial = check(problem, situation.plan_with({**new, **same}))
    failing = {broken.truck for broken in trial.violations}
    return {**new, **{index: old for index, old in same.items() if index + 1 not in failing}}


def changes_between(situation: Situation, new: Ahead, late: Collection[int]) -> Changes:
    """`late` has the indexes of the trucks that were just reported late."""
    old = situation.future
    before, after = (
        _slots(situation.timeline, [trip for trips in ahead.values() for trip in trips])
        for ahead in (old, new)
    )
    drivers = []
    for index in sorted({*old, *new, *late}):
        news = [_lateness(situation, index)] if index in late else []
        if list(old.get(index, ())) != list(new.get(index, ())):
            news.append(_news(old.get(index, ()), new.get(index, ())))
        if news:
            drivers.append(Notice(index + 1, "; ".join(news)))
    return Changes(_only_in(before, after), _only_in(after, before), tuple(drivers))


def _lateness(situation: Situation, index: int) -> str:
    free_at, shift = situation.free_at(index), situation.problem.fleet.max_shift_min
    text = f"expected from {clock(free_at)}"
    if shift is not None and index in situation.days:
        over = free_at - situation.days[index].first_start - shift
        text += f", {over:.0f} min past the end of its shift" if over >= 1 else ""
    return text


def _slots(timeline: Timeline, trips: Sequence[Trip]) -> list[Slot]:
    slots = []
    for stop in (stop for trip in trips for stop in trip.stops):
        span: tuple[float | None, float | None] = None, None
        if stop.terminal in timeline.places:
            terminal = timeline.problem.terminals[timeline.places[stop.terminal] - 1]
            if (at := terminal.period_at(stop.enter)) is not None:
                span = terminal.periods[at].start, terminal.periods[at].end
        slots += [Slot(stop.terminal or "", name, stop.enter, *span) for name in stop.orders]
    return slots


def _booking(slot: Slot) -> tuple[str, str, float | None]:
    """What the terminal knows of a slot."""
    return slot.terminal, slot.order, slot.start


def _only_in(slots: Sequence[Slot], others: Sequence[Slot]) -> tuple[Slot, ...]:
    matches = Counter(map(_booking, others))
    unmatched = []
    for slot in sorted(slots, key=lambda slot: (slot.terminal, slot.enter, slot.order)):
        matches[_booking(slot)] -= 1
        if matches[_booking(slot)] < 0:
            unmatched.append(slot)
    return tuple(unmatched)


def _news(old: Sequence[Trip], new: Sequence[Trip]) -> str:
    if not new:
        return "no more trips"
    gained, lost = _boxes(new) - _boxes(old), _boxes(old) - _boxes(new)
    parts = [
        f"{verb} {', '.join(boxes.elements())}"
        for verb, boxes in (("takes", gained), ("gives up", lost))
        if boxes
    ]
    ahead = f"{counted(len(new), 'trip')} to come, the next loading at {clock(new[0].start)}"
    return "; ".join([*(parts or ["the same boxes at new times"]), ahead])


def _boxes(trips: Sequence[Trip]) -> Counter[str]:
    return Counter(name for trip in trips for stop in trip.stops for name in stop.orders)
