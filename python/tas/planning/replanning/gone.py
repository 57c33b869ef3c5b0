"""The boxes that a plan has taken by now, and orders to stand in for those no longer listed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from tas.model.fields import NO_TEXTS
from tas.model.journeys import guessed_order
from tas.model.order import Order
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.timed import Break, TruckDay
from tas.model.timeline import Timeline, waits
from tas.model.times import TOLERANCE
from tas.planning.replanning.events import Events


class Gone:
    """Each order's boxes: `delivered`, `on_board` a truck, or `ahead` in the plan."""

    def __init__(self, events: Events, plan: Plan, listed_at: float | None) -> None:
        """The tables may date from as early as `listed_at`."""
        self._timeline, self._plan, self._since = events.timeline, plan, Counter[str]()
        self.delivered, self.on_board, self.ahead = Counter[str](), Counter[str](), Counter[str]()
        self._guesses: dict[str, list[Order]] = defaultdict(list)
        for day in self._timeline.days(events.trucks):
            for trip, timed in zip(events.trucks[day.number - 1].trips, day.trips, strict=True):
                spec, begun = events.problem.spec(day.group), trip.began_before(events.now)
                boxes, now = self._timeline.journeys(trip, spec.base), events.now - TOLERANCE
                for box in boxes:
                    if not begun or (box.collect and box.collect.enter >= now):
                        self.ahead[box.name] += not (box.refused or box.not_collected)
                        continue
                    if not (box.refused or box.not_collected):
                        arrives = box.drop.enter if box.drop else timed.unload
                        (self.delivered if arrives < now else self.on_board)[box.name] += 1
                        self._since[box.name] += (
                            listed_at is not None and listed_at <= arrives < now
                        )
                    if box.name not in self._timeline.orders:
                        base = self._timeline.base_name(spec.base)
                        guess = guessed_order(box, boxes, base, spec.length_ft)
                        self._guesses[box.name].append(guess)
        self.ahead.update(name for boxes in events.turned_away.values() for name, _ in boxes)
        for left in plan.left_over:
            self.ahead[left.order] += left.count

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
        return found + self._stand_ins()

    def _stand_ins(self) -> list[Order]:
        known = (
            {order.id: order for order in self._plan.unlisted.done} if self._plan.unlisted else {}
        )
        orders = []
        for name, guesses in self._guesses.items():
            # A box that was turned away goes out again from the base, without its live work.
            fullest = max(
                guesses, key=lambda box: (bool(box.via), bool(box.origin), bool(box.terminal))
            )
            order = known.get(name) or replace(fullest, size=min(box.size for box in guesses))
            orders.append(replace(order, count=self.delivered[name] + self.on_board[name]))
        unknown = {order.id for order in orders if order.via and order.id not in known}
        if not unknown:
            return orders
        problem = self._timeline.problem
        minutes: dict[str, float] = {}
        timeline = Timeline(problem.replace(orders=[*problem.orders, *orders]), self._plan.now)
        for day in timeline.days(self._plan.trucks):
            for name, most in _live_work(problem, day, unknown):
                minutes[name] = min(most, minutes.get(name, most))
        return [_with_live_work(order, minutes) for order in orders]


def _with_live_work(order: Order, minutes: Mapping[str, float]) -> Order:
    if order.via is None or order.id not in minutes:
        return order
    return replace(order, via=replace(order.via, minutes=minutes[order.id]))


def _live_work(problem: Problem, day: TruckDay, unknown: set[str]) -> Iterator[tuple[str, float]]:
    """Work of unknown length fills the wait after it, unless the day needs that as a break.

    At a trip's last stop no wait tells, so it takes as long as the longest that is listed.
    """
    longest = max((order.via.minutes for order in problem.orders if order.via), default=0.0)
    gaps: list[tuple[list[str], Break, float]] = []
    all_waits, at = waits(day.trips), 0
    for trip in day.trips:
        for visit in trip.visits:
            at += 1
            if names := [order.id for order in visit.worked if order.id in unknown]:
                if visit is not trip.visits[-1]:
                    wait = all_waits[at + 1]
                    gaps.append((names, wait, wait.end - wait.start))
                elif all_waits[at + 2 :]:
                    wait = all_waits[at + 2]
                    gaps.append((names, wait, min(longest, wait.end - wait.start)))
                else:
                    gaps.append((names, all_waits[at + 1], longest))
        at += 2
    breaks, limit = list(day.breaks), problem.spec(day.group).break_after_min
    for names, wait, minutes in reversed(gaps):
        if wait in breaks and limit is not None:
            others = [rest for rest in breaks if rest != wait]
            since = max([day.first_start, *(r.end for r in others if r.end <= wait.start)])
            until = min([day.last_return, *(r.start for r in others if r.start >= wait.end)])
            breaks, minutes = (breaks, 0.0) if until - since > limit else (others, minutes)
        yield from ((name, max(0.0, minutes) / len(names)) for name in names)
