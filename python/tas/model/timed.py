"""A plan's stops, trips and days, with their times.

`Visit` and `TimedTrip` unpack as they did in version 1. What version 2 adds are attributes only.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from tas.model.order import Order, Task
from tas.model.places import Period, Place, Terminal


class Job(NamedTuple):
    """One task, done for one box. `missed` if the box was turned away."""

    order: Order
    task: Task
    missed: bool = False


class _VisitFields(NamedTuple):
    terminal: Place
    orders: tuple[Order, ...]
    period: Period | None
    arrive: float
    enter: float
    queue_min: float
    operation_min: float
    missed: int = 0


class Visit(_VisitFields):
    """A stop with its times. `period` is None at a site, and outside a terminal's periods.

    `orders` has one entry per box brought to drop, of which the last `missed` were turned away.
    `operation_min` includes the time for further boxes, and at a site it is the handling.
    """

    worked: tuple[Order, ...] = ()
    collected: tuple[Order, ...] = ()
    not_collected: tuple[Order, ...] = ()
    live_min: float = 0.0
    late_min: float = 0.0

    @property
    def place(self) -> Place:
        return self.terminal

    @property
    def at_terminal(self) -> bool:
        return isinstance(self.terminal, Terminal)

    @property
    def delivered(self) -> tuple[Order, ...]:
        return self.orders[: -self.missed] if self.missed else self.orders

    @property
    def is_dual(self) -> bool:
        """Whether it both drops and collects at a terminal."""
        return bool(self.collected and self.delivered) and self.at_terminal

    def jobs(self) -> Iterator[Job]:
        """All that the stop is for, in the order in which it is done."""
        for at, order in enumerate(self.orders):
            yield Job(order, order.task("drop"), at >= len(self.orders) - self.missed)
        for order in self.worked:
            yield Job(order, order.task("via"))
        for at, order in enumerate(self.collected + self.not_collected):
            yield Job(order, order.task("collect"), at >= len(self.collected))

    @property
    def outside_min(self) -> float:
        return max(0.0, self.enter - self.arrive)

    @property
    def slack(self) -> tuple[float, float]:
        """Minutes from the entry to the end of its slot, and to the first of its cut-offs."""
        return self.slack_for(self.jobs())

    def slack_for(self, jobs: Iterable[Job]) -> tuple[float, float]:
        end = math.inf if self.place.closes is None else self.place.closes
        due = math.inf
        for _, task, _ in jobs:
            if slot := task.held or self.period:
                end = min(end, slot.end)
            elif self.at_terminal:
                end = min(end, self.enter)
            due = due if task.last is None else min(due, task.last)
        return end - self.enter, due - self.enter

    @property
    def leave(self) -> float:
        return self.enter + self.queue_min + self.operation_min + self.live_min + self.late_min


class Cargo(NamedTuple):
    """What a truck has on board for a leg, and how much of a full load that is."""

    boxes: tuple[Order, ...]
    share: float


class Slip(NamedTuple):
    """A box that a stop names but cannot handle, since it is not on board in that state."""

    stop: int
    order: Order
    what: str


class _TripFields(NamedTuple):
    start: float
    depart: float
    visits: tuple[Visit, ...]
    back: float
    load: float
    km: float
    driving_min: float
    litres: float


class TimedTrip(_TripFields):
    """A trip with its times: loading from `start` to `depart`, and at the base again at `back`.

    `load` is its largest share of a full load. The boxes for the base are `unloaded` from `unload`
    to `end`.
    """

    loaded: tuple[Order, ...] = ()
    unloaded: tuple[Order, ...] = ()
    unload: float
    end: float
    loaded_km: float
    cargoes: tuple[Cargo, ...] = ()
    slips: tuple[Slip, ...] = ()
    late_min: float = 0.0  # lost on the way to the first stop


class Break(NamedTuple):
    """A wait that is long enough to count as the driver's break."""

    start: float
    end: float


@dataclass(frozen=True, slots=True)
class TruckDay:
    """One used truck's totals.

    `yard_min` is the time that it waits at its base, and `loading_min` includes unloading there.
    `last_return` is the end of its shift. `name` is its number unless the fleet has groups.
    """

    number: int
    first_start: float
    last_return: float
    km: float
    driving_min: float
    loading_min: float
    yard_min: float
    outside_min: float
    queue_min: float
    operation_min: float
    litres: float
    co2_kg: float
    trips: tuple[TimedTrip, ...]
    loaded_km: float = 0.0
    live_min: float = 0.0
    breaks: tuple[Break, ...] = ()
    group: str | None = None
    name: str = ""

    @property
    def label(self) -> int | str:
        """Its name as a table shows it: a number stays a number."""
        return self.number if self.name in ("", str(self.number)) else self.name
