"""Search the rest of the day, from what the old plan has in store."""

import time
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from tas.model.bulk import in_bulk
from tas.model.check import Report
from tas.model.plan import Plan
from tas.planning.replanning.situation import Ahead, Prices, Situation
from tas.planning.replanning.steady import Option, steadied
from tas.planning.solve import sooner
from tas.search.arrays import Arrays
from tas.search.options import Options
from tas.search.plans import to_trips
from tas.search.run import Outcome, search
from tas.search.warm_start import from_trips


class Rest(NamedTuple):
    plan: Plan
    report: Report
    outcome: Outcome


def plan_the_rest(situation: Situation, prices: Prices, options: Options) -> Rest:
    """A truck whose valid trips the search cannot express keeps them, unless that costs boxes."""
    old = Option(situation, options.margin_min, situation.future, options.stakes(situation.problem))
    if old.stakes:  # the new trips' replays will take as long, and those of a mix of both again
        began = time.monotonic()
        old.risks(old.ahead)
        options = sooner(options, 2 * (time.monotonic() - began))
    free = _Search(situation, old, prices, options)
    if fixed := [index for index in free.disturbed() if old.is_sound(index)]:
        outcome, found = _Search(situation, old, prices, options, fixed).run()
        if outcome.best.missing and outcome.stop_reason not in ("interrupted", "callback"):
            other = free.run()
            if other[0].best.missing < outcome.best.missing:
                outcome, found = other
    else:
        outcome, found = free.run()
    return Rest(*steadied(situation, prices, old, found), outcome)


class _Search:
    @in_bulk()
    def __init__(
        self,
        situation: Situation,
        old: Option,
        prices: Prices,
        options: Options,
        fixed: Collection[int] = (),
    ) -> None:
        self._fixed = {index: situation.future[index] for index in fixed}
        self._situation = situation = situation.with_fixed(fixed) if fixed else situation
        self._options = options
        terms = replace(situation.terms(options.margin_min, prices), stakes=old.stakes)
        self._arrays = Arrays(situation.rest_of_the_day(), terms)
        self._start = from_trips(self._arrays, situation.timed_future(old.report.trucks))

    def disturbed(self) -> list[int]:
        """The trucks that lose boxes as their trips are handed to the search."""
        trucks = {self._arrays.alike[kind][0].truck for kind in self._start.unplaced.tolist()}
        return [index for index in self._situation.future if index in trucks]

    def run(self) -> tuple[Outcome, Ahead]:
        outcome = search(self._arrays, self._options, self._start)
        found = dict(self._situation.renumbered(to_trips(self._arrays, outcome.best)[0]))
        for index, trips in self._fixed.items():
            found[index] = [*trips, *found.get(index, ())]
        return outcome, found
