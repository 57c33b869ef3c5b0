"""Explain a day that the search could not plan, and find a small change that mends it."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from tas.causes.reach import Reach
from tas.causes.shortages import Claims
from tas.exact.background_bound import Bounding
from tas.model.errors import NoPlanError
from tas.model.left_over import LeftOver
from tas.model.problem import Problem
from tas.model.quotas import quotas_on
from tas.model.text import printable
from tas.model.times import DAY
from tas.planning.loosening import Change, Limit, Trucks, in_words, loosened, truck_limits, used_by
from tas.planning.no_plan import impossible, not_found
from tas.planning.result import Result

_SECONDS = 4.0
_GROUPS_TRIED_ALONE = 3

TrySolve = Callable[[Problem], Result | None]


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
        settled = {} in mends or {Trucks(): pending.poll().trucks - problem.fleet.size} in mends
        bound = pending.poll(wait=not settled)
    if pending.interrupted:
        raise KeyboardInterrupt

    advice = []
    if {} in mends:
        advice.append("The day has a plan: try another seed or a longer search.")
    elif mends:
        ways = ", or with ".join(in_words(problem, mend) for mend in mends)
        advice.append(printable(f"A plan was found with {ways}."))
    if math.isinf(bound.cost):
        return impossible(problem, pending.causes(), left_over, advice)
    if margin_min:
        advice.append(f"The search kept a margin of {margin_min:g} min; a smaller one may do.")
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
        self._missing = missing = {left.order: left.count for left in left_over}
        self._reach = Reach(problem, margin_min)
        self._stranded = np.array(
            [sum(missing.get(box.id, 0) for box in lot.orders) for lot in self._reach.table.each]
        )

    def mends(self, fewest_trucks: Callable[[], int]) -> list[Change]:
        """More trucks, more slots or else a mix, each confirmed by a plan."""
        trucks, slots, mends = self._truck_guesses(), self._slot_guesses(), []
        for guesses in (trucks, slots):
            if (mend := self._first(guesses)) is not None:
                mends.append(self._shrunk(mend, fewest_trucks))
        if not mends and (mend := self._first(self._mixed_guesses(trucks[-1], slots))) is not None:
            mends.append(self._shrunk(mend, fewest_trucks))
        return mends

    def _first(self, guesses: Sequence[Change] | Iterator[Change]) -> Change | None:
        tried = (self._confirmed(guess) for guess in guesses if guess)
        return next((mend for mend in tried if mend is not None), None)

    def _truck_guesses(self) -> list[Change]:
        """A truck for each box left over: in all, of a group that suits them all, then of any."""
        fleet, boxes = self._problem.fleet, sum(self._missing.values())
        cap: Change = {} if fleet.trucks is None else {Trucks(): boxes}
        if not fleet.groups:
            return [cap]
        suited = (self._reach.able @ self._stranded).tolist()
        kinds = zip(self._reach.table.kinds, suited, strict=True)
        useful: Change = {Trucks(kind.groups[0]): some for kind, some in kinds if some}
        alone = [cap | {group: some} for group, some in useful.items() if some == boxes]
        guesses = [cap] if fleet.size < sum(group.trucks for group in fleet.groups) else []
        guesses += alone[:_GROUPS_TRIED_ALONE]
        return guesses if cap | useful in guesses else [*guesses, cap | useful]

    def _slot_guesses(self) -> list[Change]:
        """A slot at each end of each box left over: in its last period, its first, then all."""
        claims, guesses = Claims(self._reach), list[Change]()
        for choice in (slice(-1, None), slice(1), slice(None)):
            guess: Counter[Limit] = Counter()
            for (place, size, kind, (first, last)), lots in claims.lots.items():
                if boxes := int(sum(self._stranded[lot.at] for lot in lots)):
                    usable = sorted(claims.usable(place, size) & {*range(first, last + 1)})
                    for period in usable[choice]:
                        quotas = quotas_on(self._problem, place - 1, period, size, kind)
                        guess.update(dict.fromkeys(quotas, boxes))
            if guess not in guesses:
                guesses.append(guess)
        return guesses

    def _mixed_guesses(self, trucks: Change, slots: list[Change]) -> Iterator[Change]:
        yield from (trucks | guess for guess in slots if guess)
        times: Change = dict.fromkeys(truck_limits(self._problem), DAY)
        for order in self._problem.orders:
            if order.id in self._missing and any(task.last is not None for task in order.tasks()):
                times[order] = DAY
        if times:
            yield trucks | slots[-1] | times

    def _shrunk(self, mend: Change, fewest_trucks: Callable[[], int]) -> Change:
        for limit in list(mend):
            least = 0
            if list(mend) == [Trucks()]:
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
        result = self._try_solve(loosened(self._problem, change))
        if result is None or result.left_over:
            return None
        return used_by(result, self._problem, change, self._reach.margin_min)
