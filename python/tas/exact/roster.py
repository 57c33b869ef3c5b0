"""Turn a whole flow in a strict network into trucks' days."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, repeat

import numpy as np

from tas.exact.network import NO_SEAT
from tas.exact.whole_flows import Flow
from tas.model.plan import Stop, Trip, Truck


def roster(flow: Flow) -> tuple[Truck, ...]:
    """Each trip, in order of its start, goes to the truck that has been back longest."""
    network = flow.program.network
    counts = np.rint(flow.program.arc_flows(flow.columns)).astype(int)
    arcs = np.flatnonzero(counts)
    boxes = _boxes_by_seat(flow)
    terminals = network.catalogue.problem.terminals
    days: list[list[Trip]] = []
    back: list[tuple[float, int]] = []
    for arc in arcs[np.lexsort((network.head[arcs], network.start[arcs]))]:
        trip, start = network.catalogue.trips[network.trip[arc]], float(network.start[arc])
        seats = {"first": network.first_seat[arc], "second": network.second_seat[arc]}
        for _ in range(counts[arc]):
            stops = defaultdict(list)
            for which, seat in seats.items():
                if seat != NO_SEAT:
                    enter = round(start + float(trip[f"to_{which}"]), 9)
                    stops[terminals[trip[which] - 1].name, enter].append(next(boxes[seat]))
            if back and back[0][0] <= start + 1e-8:
                _, truck = heapq.heappop(back)
            else:
                truck = len(days)
                days.append([])
            visits = tuple(Stop(*stop, tuple(orders)) for stop, orders in stops.items())
            days[truck].append(Trip(round(start, 9), visits))
            heapq.heappush(back, (start + float(trip["minutes"]), truck))
    return tuple(Truck(tuple(day)) for day in days)


def _boxes_by_seat(flow: Flow) -> list[Iterator[str]]:
    """The lightest boxes of a kind go first, so that any left over are the dearest."""
    program = flow.program
    demand, share = program.catalogue.demand, program.catalogue.problem.load_share
    of_kind = [
        chain.from_iterable([repeat(order.id, order.count) for order in sorted(some, key=share)])
        for some in demand.orders.values()
    ]
    boxes: list[Iterator[str]] = [of_kind[kinds[0]] for kinds in program.network.seats]
    for seat, columns in program.seat_columns.items():
        if columns[-1] < len(flow.columns):
            kinds = np.repeat(
                program.network.seats[seat], np.rint(flow.columns[columns]).astype(int)
            )
            boxes[seat] = iter([next(of_kind[kind]) for kind in kinds])
    return boxes
