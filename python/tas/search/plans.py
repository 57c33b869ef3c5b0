"""From the core's individuals to the trips of a plan."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, compress, pairwise, repeat

import numpy as np

from tas.model.bulk import in_bulk
from tas.model.plan import Stop, Trip
from tas.search.arrays import Arrays
from tas.search.box_arrays import COLLECT, DROP, LIVE, NONE
from tas.search.individual import Individual
from tas.search.terms import Holding
from tas_core.timetable import timetable

_DECIMALS = 8  # hides floating-point noise, and stays well inside the checker's tolerance
_NEW_TRIP = 2


@in_bulk()
def to_trips(arrays: Arrays, individual: Individual) -> tuple[dict[int, list[Trip]], Counter[str]]:
    """The trips of each truck id, and the boxes of each order that are left over, not skipped."""
    used = np.unique(individual.loads[:, 0])
    routes = arrays.routes(individual.loads, individual.unplaced, ids=used)
    unnamed = [_names(alike) for alike in arrays.alike]
    kinds = routes.loads()[:, 1:3].ravel().tolist()
    names = ["" if kind == NONE else next(unnamed[kind]) for kind in kinds]
    problem, entries = arrays.problem, timetable(routes)
    places = [problem.yard.name, *(place.name for place in problem.places[1:])]
    tasks, boxes = entries["task"].tolist(), [names[box] for box in entries["box"].tolist()]

    def named(task: int, first: int, end: int) -> tuple[str, ...]:
        return tuple([boxes[at] for at in range(first, end) if tasks[at] == task])

    firsts = np.flatnonzero(entries["opens"])
    heads = entries[firsts]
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
            heads["place"].tolist(),
            heads["enter"].round(_DECIMALS).tolist(),
            pairwise([*firsts.tolist(), len(entries)]),
            strict=True,
        )
    ]
    firsts = np.flatnonzero(heads["opens"] == _NEW_TRIP)
    trucks: dict[int, list[Trip]] = {}
    for truck, start, (first, end) in zip(
        heads["truck"][firsts].tolist(),
        heads["start"][firsts].round(_DECIMALS).tolist(),
        pairwise([*firsts.tolist(), len(heads)]),
        strict=True,
    ):
        trucks.setdefault(truck, []).append(Trip(start, tuple(stops[first:end])))
    return trucks, Counter(chain.from_iterable(compress(unnamed, arrays.boxes["rank"].tolist())))


def _names(alike: Iterable[Holding]) -> Iterator[str]:
    return chain.from_iterable(repeat(held.order.id, held.boxes) for held in alike)
