"""The public replanner."""

import dataclasses
import time
from collections.abc import Iterable, Mapping
from typing import Unpack

from tas.causes.left_over import left_over
from tas.model.calendar import in_local_time
from tas.model.check import check
from tas.model.errors import InputError
from tas.model.left_over import LeftOver
from tas.model.options import number, time_of_day
from tas.model.plan import Plan, assemble, plan_of
from tas.model.problem import Problem, require_problem
from tas.model.text import quote
from tas.model.timeline import Timeline
from tas.model.times import TOLERANCE, clock
from tas.planning.bound import with_bound
from tas.planning.no_plan import not_found
from tas.planning.replanning.changes import changes_between, without_idle_changes
from tas.planning.replanning.events import Missed, with_events
from tas.planning.replanning.situation import Situation
from tas.planning.result import Result, checked
from tas.search.arrays import Arrays
from tas.search.options import SearchKeywords, checked_options
from tas.search.plans import to_trips
from tas.search.run import search
from tas.search.warm_start import from_trips

# The default prices of a change, as shares of the old plan's cost per box.
_SLOT_SHARE, _TRUCK_SHARE = 0.5, 0.1


@in_local_time
def replan(
    problem: Problem,
    plan: Plan | Result,
    *,
    now: object,
    late: Mapping[int, object] | None = None,
    out: Iterable[int] = (),
    missed: Iterable[Missed] = (),
    slot_change_cost: float | None = None,
    truck_change_cost: float | None = None,
    bound: bool = False,
    **options: Unpack[SearchKeywords],
) -> Result:
    """Plan the rest of the day. `problem` is the whole day as it now stands.

    Trips that began before `now` stand. `result.changes` says what to cancel, book and tell.

    - late: per truck number, the minutes that it runs late, or the time ("12:40") that it is free.
    - out: the trucks that start no further trip.
    - missed: the ids of boxes that missed their slot, or (id, truck) where several trucks took one.
    - slot_change_cost, truck_change_cost: a box changes its slot, or its truck, only to save more
      than this. By default, a half and a tenth of the old plan's cost per box.

    The other keywords are those of `solve`, without `initial`.
    """
    settings = checked_options(**options)
    require_problem(problem)
    old = plan_of(plan)
    if isinstance(now, str) and now.strip().isdecimal() and 0 < float(now) <= 24:
        raise InputError(f"now: {quote(now)} could be minutes or an hour; write {int(now):02}:00")
    moment = time_of_day("now", now, problem.date)
    if settings.method != "hgavns":
        raise InputError(f"method {settings.method!r} cannot replan; use the default")
    if old.now is not None and moment < old.now - TOLERANCE:
        raise InputError(f"now is {clock(moment)}, but this plan was made at {clock(old.now)}")

    timeline = Timeline(problem, moment)
    trucks = with_events(timeline, moment, old.trucks, late or {}, out, missed)
    situation = Situation(timeline, moment, trucks)
    if bound and situation.facts:
        raise InputError("bound does not hold for a day whose past breaks the problem's rules")
    per_box = _cost_per_box(problem, old)
    terms = situation.terms(
        settings.margin_min,
        _price("slot_change_cost", slot_change_cost, _SLOT_SHARE * per_box),
        _price("truck_change_cost", truck_change_cost, _TRUCK_SHARE * per_box),
    )

    def planned() -> Result:
        arrays = Arrays(situation.rest_of_the_day(), terms)
        best, stop_reason, history = search(
            arrays,
            settings,
            from_trips(
                arrays,
                {
                    index: list(map(timeline.trip, trips))
                    for index, trips in situation.future.items()
                },
            ),
        )
        found, missing = to_trips(arrays, best)
        ahead = without_idle_changes(situation, terms, situation.renumbered(found))
        new = situation.plan_with(ahead)
        left: tuple[LeftOver, ...] = ()
        if missing:
            days = check(problem, new).trucks
            left = left_over(problem, missing, days, settings.margin_min, moment)
        if left and not settings.partial:
            if stop_reason == "interrupted":
                raise KeyboardInterrupt
            raise not_found(problem, left, stop_reason)
        changes = changes_between(situation, ahead, late=[truck - 1 for truck in late or {}])
        new = assemble(new.trucks, left, now=moment, facts=new.facts, changes=changes)
        return dataclasses.replace(checked(problem, new), stop_reason=stop_reason, history=history)

    result = with_bound(problem, settings, planned) if bound else planned()
    return dataclasses.replace(result, seconds=time.monotonic() - settings.began)


def _cost_per_box(problem: Problem, plan: Plan) -> float:
    stops = (stop for truck in plan.trucks for trip in truck.trips for stop in trip.stops)
    return check(problem, plan).cost.total / max(1, sum(len(stop.orders) for stop in stops))


def _price(name: str, given: float | None, default: float) -> float:
    return default if given is None else number(name, given)
