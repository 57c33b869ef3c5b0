"""Notice when the tables alone, and no report, cost the plan many of its bookings."""

from collections import Counter
from collections.abc import Iterator

from tas.model.check import Report
from tas.model.plan import Plan
from tas.planning.replanning.bookings import Key, has_room, needs, visits_of
from tas.planning.replanning.events import Events

# So many bookings are many. So are a few, if they are a quarter of those ahead.
_MANY, _A_FEW = 10, 3
_HINT = "; if the periods list only the slots still open, add --remaining (remaining=True)"


def unexplained(events: Events, plan: Plan, report: Report, whole_day: bool) -> Iterator[str]:
    """A warning, if one is due. `report` is the old plan's under the new problem."""
    if report.ok:
        return
    now, gates = events.now, {gate.name for gate in events.problem.terminals}
    excused = {*events.late, *events.turned_away}
    excused |= {index for index, truck in enumerate(events.trucks) if truck.out}
    ahead = [
        (name, index not in excused and not trip.began_before(now))
        for index, truck in enumerate(plan.trucks)
        for trip in truck.trips
        for stop in trip.stops
        if stop.enter >= now and stop.place in gates
        for name in stop.names
    ]
    no_order = sum(counts and name not in events.timeline.orders for name, counts in ahead)

    taken, no_slot = Counter[Key](), 0
    visits = ((visit, day.number - 1) for day in report.trucks for visit in visits_of(day.trips))
    for visit, index in sorted(visits, key=lambda one: one[0].enter):
        if visit.period and (visit.enter < now or has_room(visit, visit.period, taken)):
            taken.update(needs(visit, visit.period))
        elif visit.at_terminal and visit.enter >= now and index not in excused:
            no_slot += sum(task.held is None for _, task, _ in visit.jobs())

    if (lost := no_slot + no_order) >= min(_MANY, max(_A_FEW, len(ahead) / 4)):
        causes = [f"the periods have no room for {no_slot:,}"] * bool(no_slot)
        causes += [f"the orders lack the boxes of {no_order:,}"] * bool(no_order)
        yield (
            f"the replan cancels {lost:,} of the {len(ahead):,} bookings ahead, which no reported "
            f"event explains: {' and '.join(causes)}{_HINT if no_slot and whole_day else ''}"
        )
