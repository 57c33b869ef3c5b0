"""A plan as arrays, which are far cheaper to make than its records."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.model.bulk import in_bulk
from tas.model.order import ACTIONS, Order
from tas.model.plan import Stop, Trip
from tas.model.problem import Problem

_COLLECT, _VIA, _DROP = map(ACTIONS.index, ("collect", "via", "drop"))
_NEW_TRIP = 2


class Timetable(NamedTuple):
    """Each array has an entry for each task that is not at its truck's base, by truck and time.

    `opens` is 2 where a trip begins, 1 where a further stop does, and else 0. Only such an entry's
    `truck`, `start`, `place` and `enter` count. `order`, `place` and `task` are indexes into
    `orders`, the problem's `places` and `ACTIONS`.
    """

    orders: Sequence[Order]
    order: NDArray[np.intc]
    start: NDArray[np.float64]
    enter: NDArray[np.float64]
    truck: NDArray[np.intc]
    opens: NDArray[np.intc]
    place: NDArray[np.intc]
    task: NDArray[np.intc]

    @in_bulk()
    def trips(self, problem: Problem) -> dict[int, list[Trip]]:
        """The records of each truck's trips."""
        places = [problem.yard.name, *(place.name for place in problem.places[1:])]
        tasks, boxes = self.task.tolist(), [self.orders[at].id for at in self.order.tolist()]

        def named(task: int, first: int, end: int) -> tuple[str, ...]:
            return tuple([boxes[at] for at in range(first, end) if tasks[at] == task])

        heads = self.opens.nonzero()[0]
        stops = [
            Stop(places[place], enter, tuple(boxes[first:end]))
            if tasks[end - 1] == _DROP
            else Stop(
                places[place],
                enter,
                named(_DROP, first, end),
                collect=named(_COLLECT, first, end),
                via=named(_VIA, first, end),
            )
            for place, enter, (first, end) in zip(
                self.place[heads].tolist(),
                self.enter[heads].tolist(),
                pairwise([*heads.tolist(), len(tasks)]),
                strict=True,
            )
        ]
        firsts = np.flatnonzero(self.opens[heads] == _NEW_TRIP)
        trucks: dict[int, list[Trip]] = {}
        for truck, start, (first, end) in zip(
            self.truck[heads[firsts]].tolist(),
            self.start[heads[firsts]].tolist(),
            pairwise([*firsts.tolist(), len(heads)]),
            strict=True,
        ):
            trucks.setdefault(truck, []).append(Trip(start, tuple(stops[first:end])))
        return trucks
