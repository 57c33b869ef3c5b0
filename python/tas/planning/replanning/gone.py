"""The boxes that a plan has taken by now, beside those that the tables list."""

from collections import Counter
from dataclasses import replace

from tas.model.fields import NO_TEXTS
from tas.model.journeys import Journey
from tas.model.order import Order
from tas.model.plan import Plan
from tas.model.timed import TimedTrip
from tas.model.times import TOLERANCE
from tas.planning.replanning.events import Events
from tas.planning.replanning.stand_ins import stand_ins


class Gone:
    """Each order's boxes: `delivered`, `on_board` a truck, or `ahead` in the plan."""

    def __init__(self, events: Events, plan: Plan, listed_at: float | None) -> None:
        """The tables may date from as early as `listed_at`."""
        self._timeline, self._plan, self._now = events.timeline, plan, events.now - TOLERANCE
        self._listed_at, self._since = listed_at, Counter[str]()
        self.delivered, self.on_board, self.ahead = Counter[str](), Counter[str](), Counter[str]()
        self._taken: dict[str, None] = {}
        for day in self._timeline.days(events.trucks):
            base = events.problem.spec(day.group).base
            for trip, timed in zip(events.trucks[day.number - 1].trips, day.trips, strict=True):
                for box in self._timeline.journeys(trip, base):
                    self._count(box, timed)
        self.ahead.update(name for boxes in events.turned_away.values() for name, _ in boxes)
        for left in plan.left_over:
            self.ahead[left.order] += left.count

    def _count(self, box: Journey, trip: TimedTrip) -> None:
        if (box.refused or box.not_collected) and trip.start < self._now:
            self._taken[box.name] = None
        elif (box.collect.enter if box.collect else trip.start) >= self._now:
            self.ahead[box.name] += 1
        else:
            self._taken[box.name] = None
            arrives = box.drop.enter if box.drop else trip.unload
            (self.delivered if arrives < self._now else self.on_board)[box.name] += 1
            if self._listed_at is not None and self._listed_at <= arrives < self._now:
                self._since[box.name] += 1

    def stale(self) -> Counter[str]:
        """Boxes that are listed though delivered: single ones, and those since `listed_at`."""
        found = Counter[str]()
        for order in self._timeline.problem.orders:
            to_deliver = self.ahead[order.id] + self.on_board[order.id]
            single = order.count == self.delivered[order.id] == 1
            found[order.id] = min(order.count - to_deliver, max(single, self._since[order.id]))
        return +found

    def orders(self) -> list[Order]:
        """Those whose count for the whole day is not as listed.

        A box on a truck may be listed or not. It is, as far as the count exceeds those ahead.
        """
        found, stale = [], self.stale()
        for order in self._timeline.problem.orders:
            beyond = max(0, order.count - self.ahead[order.id])
            on_board = max(0, self.on_board[order.id] - beyond)
            if gone := self.delivered[order.id] - stale[order.id] + on_board:
                found.append(replace(order, count=order.count + gone, notes=NO_TEXTS))
        unlisted = [name for name in self._taken if name not in self._timeline.orders]
        return found + [
            replace(order, count=self.delivered[order.id] + self.on_board[order.id])
            for order in stand_ins(self._timeline, self._plan, unlisted)
        ]
