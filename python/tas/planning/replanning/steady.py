"""Keep what the old plan has in store wherever a change does not pay."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from tas.model.bulk import in_bulk
from tas.model.check import Report, check
from tas.model.cost import price
from tas.model.plan import Plan
from tas.model.risk import Stakes
from tas.model.timed import TimedTrip
from tas.model.times import TOLERANCE
from tas.planning.replanning.bookings import Key, bookings, needs, visits_of
from tas.planning.replanning.changes import Booking, booking, boxes_of, slots_of
from tas.planning.replanning.situation import Ahead, Prices, Situation
from tas.replay.outlook import expected_extras


@in_bulk()
def steadied(
    situation: Situation, prices: Prices, old: "Option", found: Ahead
) -> tuple[Plan, Report]:
    """The plan with the search's trips, or with the old ones wherever no change pays."""
    if found == old.ahead:
        return old.plan, old.report
    new = Option(situation, old.margin_min, found, old.stakes)
    same = _with_the_same_bookings(old, new, prices)
    while same:
        ahead = {**found, **same}
        mixed = old if ahead == old.ahead else Option(situation, old.margin_min, ahead, old.stakes)
        failing = {broken.truck for broken in mixed.report.violations}
        if mixed.is_valid:
            new = mixed
        if failing.isdisjoint(index + 1 for index in same):
            break
        same = {index: trips for index, trips in same.items() if index + 1 not in failing}
    keeps = new is not old and old.is_valid and all(map(old.keeps_margin, old.ahead))
    best = old if keeps and not _pays(old, new, prices) else new
    return best.plan, best.report


def _pays(old: "Option", new: "Option", prices: Prices) -> bool:
    changed = [at for at in {*old.ahead, *new.ahead} if old.ahead.get(at) != new.ahead.get(at)]
    moved = sum((old.boxes(at) - new.boxes(at)).total() for at in changed if at in old.ahead)
    rebooked = (old.bookings(changed) - new.bookings(changed)).total()
    cost = new.report.cost.total + moved * prices.truck + rebooked * prices.slot
    cost += sum(new.risks(changed).values()) - sum(old.risks(changed).values())
    return (new.missing, cost + TOLERANCE) < (old.missing, old.report.cost.total)


class Option:
    """One way to go on from the past."""

    def __init__(
        self, situation: Situation, margin_min: float, ahead: Ahead, stakes: Stakes | None
    ) -> None:
        self.ahead, self._situation, self.margin_min = ahead, situation, margin_min
        self.stakes, self._risks = stakes, dict[int, float]()
        self.plan = situation.plan_with(ahead)
        self.report = check(situation.problem, self.plan)
        # Trucks that are called in follow the others in the plan, with no gaps between them.
        known = len(situation.past)
        indexes = [*range(known), *sorted(index for index in ahead if index >= known)]
        self._days = {indexes[day.number - 1]: day for day in self.report.trucks}

    def boxes(self, index: int) -> Counter[str]:
        group = self._situation.past[index].group
        return boxes_of(self._situation.timeline, self.ahead.get(index, ()), group)

    def is_sound(self, index: int) -> bool:
        """Whether nothing has happened to this truck's trips, their boxes or their slots."""
        boxes, visits = self.boxes(index), visits_of(self._timed(index))
        blamed = self._blamed
        if index + 1 in blamed or "fleet" in blamed or any(("surplus", n) in blamed for n in boxes):
            return False
        return self.keeps_margin(index) and all(
            (limit := visit.period.limit(key[2])) is None or self._taken[key] <= limit
            for visit in visits
            if visit.period
            for key in needs(visit, visit.period)
        )

    @cached_property
    def _blamed(self) -> set[object]:
        """Each broken rule, by itself and with its order, and the trucks that break one."""
        broken = self.report.violations
        return {what for v in broken for what in (v.truck, v.rule, (v.rule, v.order))}

    @cached_property
    def _taken(self) -> Counter[Key]:
        return bookings(visits_of(trip for day in self.report.trucks for trip in day.trips))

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

    def costs(self, indexes: Collection[int]) -> dict[int, float]:
        """These trucks' days, with their risks."""
        problem, risks = self._situation.problem, self.risks(indexes)
        return {at: price(problem, [self._days[at]]).total + risks.get(at, 0.0) for at in indexes}

    def risks(self, indexes: Iterable[int]) -> dict[int, float]:
        """What these trucks are expected to cost more than on paper, where risk has a price."""
        if self.stakes is None:
            return {}
        used = sorted(self._days.keys() & indexes)
        if unknown := [index for index in used if index not in self._risks]:
            days = [self._days[index] for index in unknown]
            extras = expected_extras(self._situation.problem, self.plan, days, self.stakes)
            self._risks.update(zip(unknown, extras, strict=True))
        return {index: self._risks[index] for index in used}

    def bookings(self, indexes: Iterable[int]) -> Counter[Booking]:
        """Those that these trucks have ahead."""
        booked = Counter[Booking]()
        for index in self.ahead.keys() & indexes:
            slots = slots_of(self._situation.timeline, self.ahead[index], self._timed(index))
            booked.update(booking(slot) for slot, held in slots if not held)
        return booked

    def keeps_margin(self, index: int) -> bool:
        """The one term of a replan that is no rule, and that `check` therefore does not know."""
        return all(
            slack >= self.margin_min - TOLERANCE
            for trip in self._timed(index)
            for slack in (
                *(min(visit.slack) for visit in trip.visits),
                *(box.collect_by - trip.start for box in trip.loaded if box.collect_by is not None),
                *(box.due - trip.unload for box in trip.unloaded if box.due is not None),
            )
        )

    def _timed(self, index: int) -> Sequence[TimedTrip]:
        return self._days[index].trips[-len(self.ahead[index]) :]


def _with_the_same_bookings(old: Option, new: Option, prices: Prices) -> Ahead:
    """Such a truck keeps its old times, unless they fail or the new ones pay."""
    same = {
        index: trips
        for index, trips in old.ahead.items()
        if index in new.ahead
        and trips != new.ahead[index]
        and old.boxes(index) == new.boxes(index)
        and old.bookings([index]) == new.bookings([index])
        and old.keeps_margin(index)
    }
    before, after = old.costs(same), new.costs(same)
    return {at: same[at] for at in same if before[at] <= after[at] + prices.truck + TOLERANCE}
