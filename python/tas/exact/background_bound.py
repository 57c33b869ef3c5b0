"""The host's side of the lower bound."""

import math
import time
from typing import Self

from tas.causes.floor import Bound, floor_bound
from tas.causes.impossible_day import causes_within, impossible_message, named, too_few_trucks
from tas.causes.margin import with_margin
from tas.causes.reach import Reach
from tas.causes.truck_count import fewest_trucks
from tas.exact.process import Workers
from tas.model.errors import NoPlanError
from tas.model.problem import Problem
from tas.model.text import printable

LONGEST_SECONDS = 60.0  # when the caller sets no limit
_TRUCK_SECONDS = 4.0  # for a day that is known to have no plan


class Bounding:
    """A bound that is proved in the background, from the start of a `with` block to its end.

    `best` is true at all times. Its cost is infinite if the day has no valid plan.
    """

    def __init__(self, problem: Problem, deadline: float | None, margin_min: float = 0.0) -> None:
        self._problem, self._margin_min, self._brief = problem, margin_min, deadline is None
        self._workers = Workers(time.monotonic() + LONGEST_SECONDS if self._brief else deadline)
        reach = Reach(problem, margin_min)
        self._causes, self.best = causes_within(reach), floor_bound(reach)
        if self._causes:
            self.best = self.best._replace(cost=math.inf)
        self.interrupted = False

    def __enter__(self) -> Self:
        if self._problem.boxes and not self._causes:
            self._workers.start(
                "lower_bound.prove", self._problem, self._margin_min, self._brief, False
            )
        return self

    def __exit__(self, *_: object) -> None:
        self._workers.stop()

    @property
    def failure(self) -> str | None:
        """Why the proof ended early, as of the last `poll`."""
        return self._workers.failure

    def poll(self, wait: bool = False) -> Bound:
        """The best bound so far or, with `wait`, the last one. Ctrl-C ends the wait."""
        try:
            for better in self._workers.messages(wait):
                self.best = better
        except KeyboardInterrupt:
            self.interrupted = True
        return self.best

    def collect(self, wait: bool = True) -> Bound:
        """As `poll`, but a day with no valid plan raises NoPlanError."""
        if math.isinf(self.poll(wait).cost):
            raise NoPlanError(impossible_message(self.causes()), impossible=True)
        return self.best

    def causes(self) -> list[str]:
        """Why the day has no plan, once `best` is infinite."""
        problem, margin_min = self._problem, self._margin_min
        if self._causes:
            return with_trucks_proved(problem, self._causes, self._workers.deadline, margin_min)
        return [disproof(problem, self.best) + with_margin(margin_min)]


def with_trucks_proved(
    problem: Problem, causes: list[str], deadline: float | None, margin_min: float
) -> list[str]:
    """The causes from counting, with the trucks that a few seconds of the bound prove necessary."""
    trucks = fewest_trucks(Reach(problem, margin_min))
    if not causes[-1].startswith(by_counting := too_few_trucks(problem, trucks)):
        return causes
    soon = time.monotonic() + _TRUCK_SECONDS
    with Workers(soon if deadline is None else min(soon, deadline)) as workers:
        workers.start("lower_bound.prove", problem, margin_min, True, False)
        trucks = max([trucks, *(bound.trucks for bound in workers.messages())])
    return [*causes[:-1], causes[-1].replace(by_counting, too_few_trucks(problem, trucks))]


def disproof(problem: Problem, proof: Bound) -> str:
    """The cause that an infinite bound gives."""
    if proof.trucks > problem.fleet.size:
        return too_few_trucks(problem, proof.trucks)
    if not proof.orders:
        return "the fleet cannot bring every box to a slot in time"
    cause = "the slots that trucks can reach in time are too few, whatever the fleet"
    return printable(f"{cause} ({named(proof.orders)})")
