"""A trip as a list of things to do, one box at a time."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from tas.model.order import HeldSlot, Order, Task
from tas.model.places import Period, Place, Terminal
from tas.model.problem import Problem
from tas.model.timed import TimedTrip, TruckDay, Visit
from tas.model.times import TOLERANCE, clock

DONE, UNDER_WAY, TO_COME = "done", "under way", "to come"


class Step(NamedTuple):
    """One task for one box: at a `visit`, or without one at the truck's base."""

    order: Order
    task: Task
    place: Place
    arrive: float
    enter: float
    leave: float
    visit: Visit | None = None
    missed: bool = False

    @property
    def action(self) -> Literal["load", "drop", "live", "collect", "unload"]:
        if self.task.action == "via":
            return "live"
        if self.visit is None:
            return "load" if self.task.action == "collect" else "unload"
        return self.task.action

    @property
    def at_terminal(self) -> bool:
        return isinstance(self.place, Terminal)

    @property
    def slot(self) -> Period | HeldSlot | None:
        """The appointment that the box holds already, or else the period to book."""
        return self.task.held or self.visit.period if self.visit and self.at_terminal else None

    @property
    def slot_text(self) -> str | None:
        return period_text(self.slot) if self.at_terminal else None

    @property
    def type(self) -> str | None:
        """The type of its transaction, if it is one and the order names one."""
        named = self.at_terminal and self.task.type not in ("", self.task.action)
        return self.task.type if named else None


def base_of(problem: Problem, day: TruckDay) -> Place:
    return problem.places[problem.spec(day.group).base]


def trip_steps(trip: TimedTrip, base: Place) -> Iterator[Step]:
    for order in trip.loaded:
        yield Step(order, order.task("collect"), base, trip.start, trip.start, trip.depart)
    for visit in trip.visits:
        yield from visit_steps(visit)
    for order in trip.unloaded:
        yield Step(order, order.task("drop"), base, trip.back, trip.unload, trip.end)


def visit_steps(visit: Visit) -> Iterator[Step]:
    times = visit.arrive, visit.enter, visit.leave
    for job in visit.jobs():
        yield Step(job.order, job.task, visit.place, *times, visit, job.missed)


def period_text(period: Period | HeldSlot | None) -> str:
    return f"{clock(period.start)} to {clock(period.end)}" if period else "no period"


def stage(start: float, end: float, now: float | None) -> str | None:
    """How far a trip or a stop had come when the day was replanned, if it was."""
    if now is None:
        return None
    return TO_COME if start >= now - TOLERANCE else DONE if end <= now else UNDER_WAY
