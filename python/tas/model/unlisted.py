"""The part of a day that tables taken at noon no longer list, and that a replanned plan keeps."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from tas.model.errors import InputError
from tas.model.fields import Label, Text
from tas.model.order import Order
from tas.model.places import Period, Terminal
from tas.model.problem import Problem


@dataclass(frozen=True, slots=True)
class Booked:
    """A period that the plan in force had bookings in. Its quotas count those and the open ones."""

    terminal: Label
    period: Period

    def exceeds(self, listed: Period | None) -> bool:
        keys = (None, 20, 40, *(self.period.quota_by_type or ()))
        return listed is None or any(
            (limit := listed.limit(key)) is not None and limit < (self.period.limit(key) or 0)
            for key in keys
        )


@dataclass(frozen=True, slots=True)
class Unlisted:
    """What to add to the tables that a plan was made from, to have its whole day.

    `done` has the orders that boxes have gone from, each with its count for the whole day. Its
    other fields stand in for the order where the tables lack it. `periods_digest` tells whether
    later tables have the very same periods.
    """

    done: tuple[Order, ...] = ()
    booked: tuple[Booked, ...] = ()
    periods_digest: Text = ""

    def is_lacking_in(self, problem: Problem) -> bool:
        """Whether a problem is such tables, and not the whole day."""
        counts = {order.id: order.count for order in problem.orders}
        if self.done:
            return all(counts.get(order.id, -1) < order.count for order in self.done)
        listed = {(gate.name, p.start): p for gate in problem.terminals for p in gate.periods}
        short = [one.exceeds(listed.get((one.terminal, one.period.start))) for one in self.booked]
        return bool(short) and all(short)

    def added_to(self, problem: Problem) -> Problem:
        done = {order.id: order for order in self.done}
        orders = [
            replace(order, count=done.pop(order.id).count) if order.id in done else order
            for order in problem.orders
        ]
        periods = defaultdict(list)
        for one in self.booked:
            periods[one.terminal].append(one.period)
        return problem.replace(
            orders=[*orders, *done.values()],
            terminals=[_with(gate, periods[gate.name]) for gate in problem.terminals],
        )


def whole_day(problem: Problem, unlisted: Unlisted | None) -> Problem:
    """The problem, with what a plan keeps of the day if the problem lacks that."""
    if unlisted is None or not unlisted.is_lacking_in(problem):
        return problem
    try:
        return unlisted.added_to(problem)
    except InputError as error:
        raise InputError(error.faults, "the problem with what the plan has as unlisted") from None


def _with(gate: Terminal, periods: Iterable[Period]) -> Terminal:
    """A period replaces one with the same times, and yields to any other that it overlaps."""
    listed = {(period.start, period.end): period for period in gate.periods}
    for period in periods:
        span = period.start, period.end
        if span in listed or not any(a < period.end and period.start < b for a, b in listed):
            listed[span] = period
    return replace(gate, periods=tuple(listed.values()))
