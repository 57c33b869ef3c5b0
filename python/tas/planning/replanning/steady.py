"""Keep what the old plan has in store wherever a change does not pay."""

from collections import Counter
from collections.abc import Sequence

from tas.model.check import Report, check
from tas.model.cost import price
from tas.model.plan import Plan
from tas.model.timed import TimedTrip, TruckDay
from tas.model.times import TOLERANCE
from tas.planning.replanning.changes import Booking, booking, boxes_of, slots_of
from tas.planning.replanning.situation import Ahead, Situation
from tas.search.terms import Terms


def steadied(situation: Situation, terms: Terms, found: Ahead) -> tuple[Plan, Report]:
    """The plan with the search's trips, or with the old ones, which it may be unable to express."""
    old, new = _Option(situation, terms, situation.future), _Option(situation, terms, found)
    same = _with_the_same_bookings(old, new, terms)
    while same:
        mixed = _Option(situation, terms, {**found, **same})
        failing = {broken.truck for broken in mixed.report.violations}
        if mixed.is_valid:
            new = mixed
        if failing.isdisjoint(index + 1 for index in same):
            break
        same = {index: trips for index, trips in same.items() if index + 1 not in failing}
    moved = sum((boxes - new.boxes.get(at, Counter())).total() for at, boxes in old.boxes.items())
    rebooked = (old.all_bookings() - new.all_bookings()).total()
    changes = moved * terms.reassigning_price + rebooked * terms.rebooking_price
    pays = (new.missing, new.report.cost.total + changes + TOLERANCE) < (
        old.missing,
        old.report.cost.total,
    )
    keeps = old.is_valid and all(map(old.keeps_margin, old.ahead))
    best = old if keeps and not pays else new
    return best.plan, best.report


class _Option:
    """One way to go on from the past."""

    def __init__(self, situation: Situation, terms: Terms, ahead: Ahead) -> None:
        self.ahead, self._situation, self._margin = ahead, situation, terms.margin_min
        self.plan = situation.plan_with(ahead)
        self.report = check(situation.problem, self.plan)
        known = len(situation.past)
        self._days = {day.number - 1: day for day in self.report.trucks if day.number <= known}
        self.boxes = {
            index: boxes_of(situation.timeline, trips, situation.past[index].group)
            for index, trips in ahead.items()
            if index < known
        }

    @property
    def is_valid(self) -> bool:
        """Whether it keeps the rules, apart from boxes left over."""
        return all(broken.rule == "missing" for broken in self.report.violations)

    @property
    def missing(self) -> tuple[float, float]:
        """The urgent boxes that are left over, and all that are."""
        orders, problem = self._situation.timeline.orders, self._situation.problem
        left = [v for v in self.report.violations if v.rule == "missing" and v.order]
        urgent = sum(v.amount for v in left if problem.is_urgent(orders[v.order or ""]))
        return urgent, sum(v.amount for v in left)

    def cost(self, index: int) -> float:
        return price(self._situation.problem, [self._days[index]]).total

    def bookings(self, index: int) -> Counter[Booking]:
        timeline = self._situation.timeline
        slots = slots_of(timeline, self.ahead[index], self._timed(self._days[index]))
        return Counter(booking(slot) for slot, _ in slots)

    def all_bookings(self) -> Counter[Booking]:
        trips = [trip for truck in self.plan.trucks for trip in truck.trips]
        timed = [trip for day in self.report.trucks for trip in day.trips]
        slots = slots_of(self._situation.timeline, trips, timed)
        return Counter(booking(slot) for slot, held in slots if not held)

    def keeps_margin(self, index: int) -> bool:
        """The one term of a replan that is no rule, and that `check` therefore does not know."""
        return all(
            slack >= self._margin - TOLERANCE
            for trip in self._timed(self._days[index])
            for slack in (
                *(min(visit.slack) for visit in trip.visits),
                *(box.collect_by - trip.start for box in trip.loaded if box.collect_by is not None),
                *(box.due - trip.unload for box in trip.unloaded if box.due is not None),
            )
        )

    def _timed(self, day: TruckDay) -> Sequence[TimedTrip]:
        return day.trips[len(self._situation.past[day.number - 1].trips) :]


def _with_the_same_bookings(old: _Option, new: _Option, terms: Terms) -> Ahead:
    """Such a truck keeps its old times, unless they fail or the new ones pay."""
    return {
        index: trips
        for index, trips in old.ahead.items()
        if index in new.ahead
        and list(trips) != list(new.ahead[index])
        and old.boxes[index] == new.boxes[index]
        and old.bookings(index) == new.bookings(index)
        and old.cost(index) <= new.cost(index) + terms.reassigning_price + TOLERANCE
        and old.keeps_margin(index)
    }
