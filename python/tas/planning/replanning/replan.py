"""The public replanner."""

import dataclasses
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Unpack

from tas.causes.left_over import left_over
from tas.io.tables.context import WARNING
from tas.model.calendar import in_local_time
from tas.model.check import Report, check
from tas.model.day_rules import delivered_boxes
from tas.model.errors import InputError, InputWarning
from tas.model.left_over import LeftOver
from tas.model.options import number, time_of_day
from tas.model.plan import Plan, amended, plan_of
from tas.model.problem import Problem, require_problem
from tas.model.text import quote
from tas.model.timeline import Timeline
from tas.model.times import TOLERANCE, clock
from tas.planning.bound import with_bound
from tas.planning.no_plan import not_found
from tas.planning.replanning.cancellations import unexplained
from tas.planning.replanning.changes import changes_between
from tas.planning.replanning.events import Events, Missed, listed
from tas.planning.replanning.rest import plan_the_rest
from tas.planning.replanning.situation import Prices, Situation
from tas.planning.replanning.tables import read_tables, warned
from tas.planning.result import Result, checked
from tas.planning.solve import finished
from tas.search.options import SearchKeywords, checked_options

# The default prices of a change, as shares of the old plan's cost per box.
_SLOT_SHARE, _TRUCK_SHARE = 0.5, 0.1


@in_local_time
def replan(
    problem: Problem,
    plan: Plan | Result,
    *,
    now: object,
    late: Mapping[int, object] | Mapping[str, object] | Mapping[int | str, object] | None = None,
    out: Iterable[int | str] = (),
    missed: Iterable[Missed] = (),
    slot_change_cost: float | None = None,
    truck_change_cost: float | None = None,
    remaining: bool | None = None,
    on_note: Callable[[str], object] | None = None,
    bound: bool = False,
    **options: Unpack[SearchKeywords],
) -> Result:
    """Plan the rest of the day, from the problem as it now stands and the plan in force.

    Trips that began before `now` stand. `result.changes` says what to cancel, book and tell.

    - late: per truck's number or name, the minutes or the duration that it runs late, or the time
      ("12:40") that it is free.
    - out: the trucks that start no further trip.
    - missed: the ids of boxes that missed their slot, or (id, truck) where several trucks took one.
      A further "collect" or "drop" says at which end.
    - slot_change_cost, truck_change_cost: a box changes its slot, or its truck, only to save more
      than this. By default, a half and a tenth of the old plan's cost per box.
    - remaining: True if the problem has only the boxes still to move and the slots still open,
      False if it is the whole day. By default it is the whole day, unless it has none of the boxes
      delivered and none of the periods used. `result.problem` is always the whole day.
    - on_note: called with each remark and warning on how the problem was read.

    The other keywords are those of `solve`, without `initial`. The margin and the prices of risk
    are the old plan's, unless others are given.
    """
    require_problem(problem)
    old = plan_of(plan)
    if options.get("margin_min") is None:
        options["margin_min"] = old.margin_min
    settings = checked_options(**options)
    settings = dataclasses.replace(settings, risk_prices=old.prices_given | settings.risk_prices)
    if isinstance(now, str) and now.strip().isdecimal() and 0 < float(now) <= 24:
        raise InputError(f"now: {quote(now)} could be minutes or an hour; write {int(now):02}:00")
    moment = time_of_day("now", now, problem.date)
    if settings.method != "hgavns":
        raise InputError(f"method {settings.method!r} cannot replan; use the default")
    if remaining not in (None, True, False):
        raise InputError(f"remaining must be True, False or None, not {quote(remaining)}")
    if on_note is not None and not callable(on_note):
        raise InputError(f"on_note must be a function, such as print, not {quote(on_note)}")
    if old.now is not None and moment < old.now - TOLERANCE:
        raise InputError(f"now is {clock(moment)}, but this plan was made at {clock(old.now)}")

    if isinstance(plan, Result):
        old = amended(old, origin=old.origin._replace(booked=plan.booked_periods))
    boxes = listed("missed", missed)

    def with_missed_boxes(day: Problem) -> Events:
        timeline = Timeline(day, moment)
        _require_places(timeline, old)
        events = Events(timeline, moment, old)
        events.report_missed(boxes)
        return events

    events = with_missed_boxes(problem)
    day = read_tables(events, old, remaining)
    if day.problem is not problem:
        events = with_missed_boxes(day.problem)
    events.report_trucks({} if late is None else late, out)
    old = amended(old, unlisted=None)
    before = check(day.problem, old)
    doubts = (*day.warnings, *unexplained(events, old, before, day.unlisted is None))
    if on_note:
        for text in (*day.notes, *(WARNING + doubt for doubt in doubts)):
            on_note(text)
    for doubt in doubts:
        warnings.warn(doubt, InputWarning, stacklevel=3)
    problem = warned(day.problem, doubts)
    situation = Situation(events)
    if bound:
        _require_a_plain_past(situation)
    per_box = _cost_per_box(before)
    prices = Prices(
        _price("slot_change_cost", slot_change_cost, _SLOT_SHARE * per_box),
        _price("truck_change_cost", truck_change_cost, _TRUCK_SHARE * per_box),
    )

    def planned() -> Result:
        new, report, (_, stop_reason, history, _) = plan_the_rest(situation, prices, settings)
        left = _left_over(situation, report, settings.margin_min)
        if left and not settings.partial:
            if stop_reason == "interrupted":
                raise KeyboardInterrupt
            raise not_found(problem, left, stop_reason)
        new = amended(
            new,
            partial=bool(left),
            left_over=left,
            changes=changes_between(situation, old, new, before, report),
            unlisted=day.unlisted,
            origin=old.origin,
        )
        return dataclasses.replace(checked(problem, new), stop_reason=stop_reason, history=history)

    result = with_bound(problem, settings, planned) if bound else planned()
    return finished(result, settings)


def _require_places(timeline: Timeline, plan: Plan) -> None:
    trips = (trip for truck in plan.trucks for trip in truck.trips)
    for stop in (stop for trip in trips if trip.began_before(timeline.now) for stop in trip.stops):
        if stop.place not in timeline.places:
            raise InputError(
                f"a trip that has begun goes to {quote(stop.place)}, which the problem lacks; "
                "keep each such place, and to close a terminal remove its periods"
            )


def _require_a_plain_past(situation: Situation) -> None:
    """The bound is for valid plans of the problem, and must hold for this one."""
    stops = (stop for truck in situation.past for trip in truck.trips for stop in trip.stops)
    late = any(truck.delays for truck in situation.past)
    if situation.problem.newer_fields and (late or any(stop.missed for stop in stops)):
        raise InputError("bound does not hold for this day once a truck is late or a box is missed")
    # On a day of version 1, a late return changes no cost.
    if any(
        fact.rule != "shift" or not situation.past[(fact.truck or 1) - 1].free_at
        for fact in situation.facts
    ):
        raise InputError("bound does not hold for a day whose past breaks the problem's rules")


def _left_over(situation: Situation, report: Report, margin_min: float) -> tuple[LeftOver, ...]:
    problem = situation.problem
    missing = {v.order: int(v.amount) for v in report.violations if v.rule == "missing" and v.order}
    if not missing:
        return ()
    # A box that was turned away has another journey ahead than its order tells.
    changed = {
        order.id: box
        for order in problem.orders
        for box, _ in situation.waiting[order.id]
        if order.id in missing and dataclasses.replace(box, ready=order.ready) != order
    }
    if changed:
        problem = problem.replace(orders=[changed.get(order.id, order) for order in problem.orders])
    return tuple(
        dataclasses.replace(left, impossible=False)
        if left.order in changed and changed[left.order].count > 1
        else left
        for left in left_over(problem, missing, report.trucks, margin_min, situation.now)
    )


def _cost_per_box(report: Report) -> float:
    boxes = delivered_boxes(report.trucks).total()
    return (report.cost.total - report.cost.skipped) / max(1, boxes)


def _price(name: str, given: float | None, default: float) -> float:
    return default if given is None else number(name, given)
