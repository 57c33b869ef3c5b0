"""From timetables to the trips of a plan."""

from collections import Counter
from itertools import pairwise

import numpy as np

from tas.model.bulk import in_bulk
from tas.model.plan import Stop, Trip
from tas.model.problem import Problem
from tas.model.timetable import Timetable
from tas.search.arrays import Arrays
from tas.search.box_arrays import COLLECT, DROP, LIVE
from tas.search.individual import Individual
from tas.search.timetables import to_timetable

_NEW_TRIP = 2


def to_trips(arrays: Arrays, individual: Individual) -> tuple[dict[int, list[Trip]], Counter[str]]:
    """The trips of each truck id, and the boxes of each order that are left over, not skipped."""
    table, missing = to_timetable(arrays, individual)
    return trips_of(arrays.problem, table), missing


@in_bulk()
def trips_of(problem: Problem, table: Timetable) -> dict[int, list[Trip]]:
    """The records of each truck's trips."""
    places = [problem.yard.name, *(place.name for place in problem.places[1:])]
    tasks, boxes = table.task.tolist(), [table.orders[at].id for at in table.order.tolist()]

    def named(task: int, first: int, end: int) -> tuple[str, ...]:
        return tuple([boxes[at] for at in range(first, end) if tasks[at] == task])

    heads = table.opens.nonzero()[0]
    stops = [
        Stop(places[place], enter, tuple(boxes[first:end]))
        if tasks[end - 1] == DROP
        else Stop(
            places[place],
            enter,
            named(DROP, first, end),
            collect=named(COLLECT, first, end),
            via=named(LIVE, first, end),
        )
        for place, enter, (first, end) in zip(
            table.place[heads].tolist(),
            table.enter[heads].tolist(),
            pairwise([*heads.tolist(), len(tasks)]),
            strict=True,
        )
    ]
    firsts = np.flatnonzero(table.opens[heads] == _NEW_TRIP)
    trucks: dict[int, list[Trip]] = {}
    for truck, start, (first, end) in zip(
        table.truck[heads[firsts]].tolist(),
        table.start[heads[firsts]].tolist(),
        pairwise([*firsts.tolist(), len(heads)]),
        strict=True,
    ):
        trucks.setdefault(truck, []).append(Trip(start, tuple(stops[first:end])))
    return trucks
