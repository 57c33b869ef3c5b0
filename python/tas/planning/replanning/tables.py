"""Read a problem as the whole day, or as the boxes still to move and the slots still open."""

import copy
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tas.io.digest import digest
from tas.model.bulk import in_bulk
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.text import counted, printable, quote
from tas.model.timeline import Timeline
from tas.model.times import TOLERANCE
from tas.model.unlisted import Booked, Unlisted
from tas.model.validation import plain
from tas.planning.replanning.booked import with_bookings
from tas.planning.replanning.bookings import bookings, visits_of, with_slots
from tas.planning.replanning.events import Events
from tas.planning.replanning.gone import Gone

_NAMES_SHOWN = 5


class Day(NamedTuple):
    """The whole day, and what had to be added to the tables to have it."""

    problem: Problem
    unlisted: Unlisted | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@in_bulk()
def read_tables(events: Events, plan: Plan, remaining: bool | None) -> Day:
    """`events` has the tables as its problem, and only the missed boxes reported."""
    problem = events.problem
    earlier = plan.unlisted if plan.unlisted and plan.unlisted.is_lacking_in(problem) else None
    if remaining is None:
        remaining = earlier is not None or _lack_the_past(events, plan)
    if not remaining:
        return Day(problem)

    gone = Gone(events, plan, plan.now if earlier else None)
    done = tuple(gone.orders())
    periods = digest(plain([gate.periods for gate in problem.terminals]), 16)
    # Periods that are as they were at the last replan do not yet show its changes.
    kept = earlier.booked if earlier and earlier.periods_digest == periods else None
    day = Unlisted(done, kept or ()).added_to(problem)
    days = Timeline(day, events.now).days(plan.trucks)
    visits = visits_of(trip for truck in days for trip in truck.trips)
    if kept is not None:
        used = bookings(visits)
        day = day.replace(terminals=[with_slots(gate, used, -1) for gate in day.terminals])
    whole, assumed = with_bookings(day, visits, plan.origin.booked, plan.margin_min)
    booked = (
        Booked(gate.name, period)
        for gate, listed in zip(whole, problem.terminals, strict=True)
        for period in gate.periods
        if (at := listed.period_at(period.start)) is None or listed.periods[at] != period
    )
    unlisted = Unlisted(done, tuple(booked), periods)

    notes = []
    if ahead := [visit for visit in assumed if visit.enter >= events.now]:
        notes.append(
            f"the period is assumed for {counted(len(ahead), 'booked visit')}, since neither the "
            "plan nor the periods give it; to give it, list it with no open slot"
        )
    return Day(unlisted.added_to(problem), unlisted, tuple(notes), tuple(_doubts(events, gone)))


def _lack_the_past(events: Events, plan: Plan) -> bool:
    """Whether boxes have been delivered, and the tables hold neither them nor their periods."""
    problem, now = events.problem, events.now - TOLERANCE
    gates = {gate.name: gate for gate in problem.terminals}
    stops = (stop for truck in plan.trucks for trip in truck.trips for stop in trip.stops)
    entries = [stop for stop in stops if stop.enter < now and stop.place in gates]
    if any(gates[stop.place or ""].period_at(stop.enter) is not None for stop in entries):
        return False
    delivered, orders = +Gone(events, plan, None).delivered, events.timeline.orders
    return bool(delivered) and not any(name in orders and orders[name].count for name in delivered)


def _doubts(events: Events, gone: Gone) -> Iterator[str]:
    if stale := list(gone.stale()):
        yield (
            f"the orders still list {_some(stale)}, which the plan has delivered by now; these "
            "count as done, unless reported with --missed"
        )
    turned_away = (name for boxes in events.turned_away.values() for name, _ in boxes)
    if lacking := [name for name in turned_away if name not in events.timeline.orders]:
        yield f"the orders lack {_some(lacking)}, reported as missed; list it to have it go again"


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if names[_NAMES_SHOWN:] else ""
    return printable(", ".join(map(quote, names[:_NAMES_SHOWN]))) + more


def warned(problem: Problem, warnings: Sequence[str]) -> Problem:
    """The problem, with more warnings for the reports to show."""
    if not warnings:
        return problem
    marked = copy.copy(problem)
    marked.origin = problem.origin._replace(warnings=(*problem.origin.warnings, *warnings))
    return marked
