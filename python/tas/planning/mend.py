"""Explain a day that the search could not plan, and find a small change that mends it."""

import dataclasses
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from tas.causes.reach import Lot, Reach
from tas.exact.background_bound import Bounding, disproof
from tas.model.errors import NoPlanError
from tas.model.left_over import LeftOver
from tas.model.order import Order
from tas.model.problem import Problem
from tas.model.quotas import Quota, overbooked, quotas_on, with_more_slots
from tas.model.text import counted, printable
from tas.model.times import DAY, TOLERANCE, clock
from tas.planning.no_plan import impossible, not_found
from tas.planning.result import Result

_SECONDS = 4.0
_CHANGES_SHOWN = 8

TrySolve = Callable[[Problem], Result | None]
# How far each limit rises: a quota, an order's cut-off, "trucks" or "shift".
Change = dict[Quota | Order | str, int]


def explain_failure(
    problem: Problem,
    left_over: Sequence[LeftOver],
    try_solve: TrySolve,
    deadline: float | None,
    margin_min: float = 0.0,
) -> NoPlanError:
    """The error for a search that left these boxes over. It takes a few seconds at most.

    `try_solve` gives a full plan of a changed problem, or None.
    """
    deadline = min(time.monotonic() + _SECONDS, math.inf if deadline is None else deadline)
    with Bounding(problem, deadline, margin_min) as pending:
        mender = _Mender(problem, left_over, try_solve, deadline, margin_min)
        mends = mender.mends(lambda: pending.poll().trucks)
        # A plan with the fewest trucks that the bound allows leaves nothing to prove.
        settled = {} in mends or {"trucks": pending.poll().trucks - problem.fleet.size} in mends
        bound = pending.poll(wait=not settled)
    if pending.interrupted:
        raise KeyboardInterrupt

    advice = []
    if {} in mends:
        advice.append("The day has a plan: try another seed or a longer search.")
    elif mends:
        ways = ", or with ".join(_in_words(problem, mend) for mend in mends)
        advice.append(printable(f"A plan was found with {ways}."))
    if math.isinf(bound.cost):
        return impossible(problem, [disproof(problem, bound)], left_over, advice)
    if pending.failure:
        advice.append(f"Whether the day has a plan was left unproved: {pending.failure}")
    return not_found(problem, left_over, advice=advice)


class _Mender:
    """Loosens limits until a plan is found, then gives back all that the plan can do without."""

    def __init__(
        self,
        problem: Problem,
        left_over: Sequence[LeftOver],
        try_solve: TrySolve,
        deadline: float,
        margin_min: float,
    ) -> None:
        self._problem, self._try_solve, self._deadline = problem, try_solve, deadline
        self._missing = {left.order: left.count for left in left_over}
        self._reach = Reach(problem, margin_min)

    def mends(self, fewest_trucks: Callable[[], int]) -> list[Change]:
        """More trucks, more slots or else a mix, each confirmed by a plan."""
        trucks: Change = {"trucks": sum(self._missing.values())}
        mends = []
        for guesses in ([trucks], self._slot_guesses()):
            if (mend := self._first(guesses)) is not None:
                mends.append(self._shrunk(mend, fewest_trucks))
        if not mends and (mend := self._first(self._mixed_guesses(trucks))) is not None:
            mends.append(self._shrunk(mend, fewest_trucks))
        return mends

    def _first(self, guesses: Sequence[Change] | Iterator[Change]) -> Change | None:
        tried = (self._confirmed(guess) for guess in guesses if guess)
        return next((mend for mend in tried if mend is not None), None)

    def _stranded(self) -> Iterator[tuple[Lot, int]]:
        for lot in self._reach.lots:
            if boxes := sum(self._missing.get(order.id, 0) for order in lot.orders):
                yield lot, boxes

    def _slot_guesses(self) -> list[Change]:
        """A slot for each box left over: in its last period, in its first, then in all."""
        guesses: list[Change] = []
        for choice in (slice(-1, None), slice(1), slice(None)):
            guess: Counter[Quota | Order | str] = Counter()
            for lot, boxes in self._stranded():
                gate = self._reach.approach(lot.place, lot.size).stretches
                for period in {gate[at].period for at in lot.window[choice]}:
                    quotas = quotas_on(self._problem, lot.place - 1, period, lot.size)
                    guess.update(dict.fromkeys(quotas, boxes))
            if guess not in guesses:
                guesses.append(guess)
        return guesses

    def _mixed_guesses(self, trucks: Change) -> Iterator[Change]:
        slots = self._slot_guesses()
        yield from (trucks | guess for guess in slots if guess)
        times: Change = {} if self._problem.fleet.max_shift_min is None else {"shift": DAY}
        for order in self._problem.orders:
            if order.id in self._missing and order.due is not None:
                times[order] = DAY
        if times:
            yield trucks | slots[-1] | times

    def _shrunk(self, mend: Change, fewest_trucks: Callable[[], int]) -> Change:
        for limit in list(mend):
            least = 0
            if list(mend) == ["trucks"]:
                least = max(fewest_trucks() - self._problem.fleet.size, 1)
            elif len(mend) == 1:
                least = 1
            trial = least
            while least < mend.get(limit, 0) and time.monotonic() < self._deadline:
                smaller = self._confirmed(mend | {limit: trial})
                if smaller is None:
                    least = trial + 1
                else:
                    mend = smaller
                trial = (least + mend.get(limit, 0)) // 2
        return mend

    def _confirmed(self, change: Change) -> Change | None:
        """The part of the change that a plan found with it uses, or None if none is found."""
        if time.monotonic() >= self._deadline:
            return None
        result = self._try_solve(_changed(self._problem, change))
        if result is None or result.left_over:
            return None
        fleet, days = self._problem.fleet, result.report.trucks
        used: Change = {"trucks": len(days) - fleet.size}
        used.update(overbooked(self._problem, days).items())
        if fleet.max_shift_min is not None:
            longest = max(day.last_return - day.first_start for day in days)
            used["shift"] = math.ceil(longest - fleet.max_shift_min - TOLERANCE)
        moved = {limit.id: limit for limit in change if isinstance(limit, Order)}
        for visit in (visit for day in days for trip in day.trips for visit in trip.visits):
            for order in (moved[box.id] for box in visit.orders if box.id in moved):
                late = visit.enter + self._reach.margin_min - (order.due or 0.0)
                used[order] = max(used.get(order, 0), math.ceil(late - TOLERANCE))
        return {limit: rise for limit, rise in used.items() if rise > 0}


def _changed(problem: Problem, change: Change) -> Problem:
    fleet: dict[str, float] = {"trucks": problem.fleet.size + change.get("trucks", 0)}
    if problem.fleet.max_shift_min is not None:
        fleet["max_shift_min"] = problem.fleet.max_shift_min + change.get("shift", 0)
    moved = {
        order.id: dataclasses.replace(order, due=(order.due or 0.0) + rise)
        for order, rise in change.items()
        if isinstance(order, Order)
    }
    problem = problem.replace(fleet=fleet, orders=[moved.get(o.id, o) for o in problem.orders])
    slots = {quota: rise for quota, rise in change.items() if isinstance(quota, Quota)}
    return with_more_slots(problem, slots) if slots else problem


def _in_words(problem: Problem, mend: Change) -> str:
    parts = []
    for limit, rise in mend.items():
        if isinstance(limit, Quota):
            terminal = problem.terminals[limit.terminal]
            period = terminal.periods[limit.period]
            size = "" if limit.field == "quota" else f"{limit.field[-2:]} ft "
            when = f"{clock(period.start)}-{clock(period.end)}"
            parts.append(f"{counted(rise, f'more {size}slot')} at {terminal.name} {when}")
        elif isinstance(limit, Order):
            parts.append(f"the cut-off of {limit.id} {rise:,} min later")
        elif limit == "trucks":
            parts.append(counted(problem.fleet.size + rise, "truck"))
        else:
            parts.append(f"shifts {rise:,} min longer")
    if len(parts) > _CHANGES_SHOWN:
        parts[_CHANGES_SHOWN:] = [counted(len(parts) - _CHANGES_SHOWN, "more such change")]
    return " and ".join(parts)
