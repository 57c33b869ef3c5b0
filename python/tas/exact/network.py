"""The trips laid on a time grid, as arcs along which trucks flow from yard to yard.

A relaxed network rounds each return down, so that every valid plan is a flow in it. A strict
one rounds each return up, so that every whole flow in it is a valid plan.
"""

import copy
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from tas.exact.catalogue import Catalogue
from tas.exact.trips import Floats, Ints, TooLargeError

NO_SEAT = -1
_NOISE = 1e-9
_MOST_ARCS = 4_000_000
_STEPS = (240, 120, 60, 30, 10, 5, 2, 1, 0.5, 0.25, 0.1)
_FEWEST_NODES, _MOST_NODES = 60, 5_000


def grid_steps(catalogue: Catalogue) -> list[float]:
    """The minutes between grid points that suit the day's length, from coarse to fine."""
    span = catalogue.end - catalogue.begin
    steps = [float(step) for step in _STEPS if span / step <= _MOST_NODES] or [span / _MOST_NODES]
    return [step for step in steps if span / step >= _FEWEST_NODES] or steps[-1:]


def timeless(catalogue: Catalogue) -> "Network":
    """A relaxed network of one cell: trips share the trucks' hours, but never clash in time."""
    return Network(catalogue, catalogue.end + 1, with_ready_times=False)


class Network:
    """Arc a runs trip `trip[a]` at `start[a]`, from node `tail[a]` to node `head[a]`.

    Each of its boxes takes a seat, `first_seat[a]` and `second_seat[a]`. A seat is the set of
    kinds whose ready time, cut-off and weight allow them there: `seats[s]`.
    """

    def __init__(self, catalogue: Catalogue, step: float, with_ready_times: bool = True) -> None:
        self.catalogue, self.step = catalogue, step
        first, last = math.floor(catalogue.begin / step), math.floor(catalogue.end / step) + 2
        self.grid: Floats = np.arange(first, last, dtype=np.float64) * step
        # Else a round period's end, with its slack, would lend its trips the whole next cell.
        self.grid[1:] += 2 * catalogue.demand.slack
        readies = {kind.ready for kind in catalogue.demand.kinds}
        if with_ready_times and (not catalogue.relaxed or len(readies) <= len(self.grid)):
            inside = [time for time in readies if self.grid[0] < time < self.grid[-1]]
            self.grid = np.union1d(self.grid, inside)
        self.seats: list[Ints] = []
        self._lay_arcs()
        self._give_seats()

    def only(self, trips: NDArray[np.bool_]) -> "Network":
        """This network with the arcs of some of its trips."""
        network = copy.copy(self)
        network._keep(trips[self.trip])
        return network

    def node_before(self, times: Floats) -> Ints:
        return np.searchsorted(self.grid, times + _NOISE, side="right") - 1

    def node_after(self, times: Floats) -> Ints:
        return np.minimum(np.searchsorted(self.grid, times - _NOISE), len(self.grid) - 1)

    def shifts(self) -> tuple[Ints, Ints]:
        """The first and last node of each day that a truck may work."""
        last_node = len(self.grid) - 1
        if self.catalogue.shift is None:
            return np.array([0]), np.array([last_node])
        # A day that begins within the slack of its cell's end counts as begun in the next cell.
        begun = np.maximum(self.grid[1:] - 2 * _NOISE, self.grid[:-1] + self.catalogue.demand.slack)
        ends = self.node_before(begun + self.catalogue.shift)
        return np.arange(last_node), np.maximum(ends, np.arange(last_node) + 1)

    def _lay_arcs(self) -> None:
        trips, demand = self.catalogue.trips, self.catalogue.demand
        first_node = self.node_before(trips["earliest"])
        cells = np.maximum(self.node_before(trips["latest"]) - first_node + 1, 1)
        weights = np.where(trips["second"] > 0, len(demand.lightest), 1)
        counts = cells * weights
        if counts.sum() > _MOST_ARCS:
            raise TooLargeError
        self.trip: Ints = np.repeat(np.arange(len(trips)), counts)
        rank = np.arange(len(self.trip)) - np.repeat(np.cumsum(counts) - counts, counts)
        cell, self._weight = np.divmod(rank, weights[self.trip])
        self.tail: Ints = first_node[self.trip] + cell
        self.start: Floats = np.maximum(self.grid[self.tail], trips["earliest"][self.trip])
        back = self.start + trips["minutes"][self.trip]
        if self.catalogue.relaxed:
            self.head = self.node_before(back)
        else:  # even a trip of no minutes needs a truck
            self.head = np.maximum(self.node_after(back), self.tail + 1)

        detour = trips["detour"][self.trip]
        shares = np.array([demand.lightest or [0.0], demand.heaviest or [0.0]])[:, self._weight]
        self.cost: Floats = trips["cost"][self.trip] + (detour * shares).min(axis=0)

    def _give_seats(self) -> None:
        trips, demand = self.catalogue.trips, self.catalogue.demand
        loaded = self.start
        enter = self.start + trips["to_first"][self.trip]
        if self.catalogue.relaxed:  # the arc stands for every start in its cell
            loaded = np.minimum(self.grid[self.tail + 1] - 2 * _NOISE, trips["latest"][self.trip])
            may_wait = ((trips["second"] > 0) & (trips["second"] != trips["first"]))[self.trip]
            may_wait &= self.start <= trips["earliest"][self.trip]
            opens = np.maximum(trips["first_opens"], trips["to_first"])[self.trip]
            enter = np.where(may_wait, opens, enter)

        classes = len(demand.lightest)
        partners = np.array([*map(demand.heaviest_partner, range(classes)), -1])
        paired = trips["second"][self.trip] > 0
        heaviest = np.where(paired, partners[self._weight], classes)
        group = (trips["first"] * 100 + trips["size"])[self.trip]
        self.first_seat = self._seat(group, loaded, enter, np.zeros_like(heaviest), heaviest)

        group = (trips["second"] * 100 + trips["size"])[self.trip]
        enter = self.start + trips["to_second"][self.trip]
        self.second_seat = self._seat(group, loaded, enter, self._weight, self._weight)

        usable = (self.first_seat != NO_SEAT) & (~paired | (self.second_seat != NO_SEAT))
        self._keep(usable)

    def _keep(self, arcs: NDArray[np.bool_]) -> None:
        for name in ("trip", "tail", "head", "start", "cost", "first_seat", "second_seat"):
            setattr(self, name, getattr(self, name)[arcs])

    def _seat(self, group: Ints, loaded: Floats, enter: Floats, light: Ints, heavy: Ints) -> Ints:
        kinds = np.array(self.catalogue.demand.kinds, dtype=float)
        kind_group = kinds[:, 0] * 100 + kinds[:, 1]
        enter = enter - self.catalogue.demand.slack - _NOISE
        known = {seat.tobytes(): index for index, seat in enumerate(self.seats)}
        found = np.full(len(group), NO_SEAT)
        for key, arcs in _grouped(group):
            members = np.flatnonzero(kind_group == key)
            ready, due, weight = kinds[members, 2:5].T
            # Arcs that fall between the same ready times and cut-offs share a seat.
            code = np.searchsorted(np.unique(ready), loaded[arcs] + _NOISE, side="right")
            code = code * (len(members) + 1) + np.searchsorted(np.unique(due), enter[arcs])
            code = (code * 64 + light[arcs]) * 64 + heavy[arcs] + 1
            _, examples, alike = np.unique(code, return_index=True, return_inverse=True)
            seats = []
            for arc in arcs[examples]:
                in_time = (ready <= loaded[arc] + _NOISE) & (due >= enter[arc])
                seat = members[in_time & (weight >= light[arc]) & (weight <= heavy[arc])]
                if len(seat) and known.setdefault(seat.tobytes(), len(known)) == len(self.seats):
                    self.seats.append(seat)
                seats.append(known.get(seat.tobytes(), NO_SEAT))
            found[arcs] = np.array(seats)[alike]
        return found


def _grouped(keys: Ints) -> Iterator[tuple[int, Ints]]:
    order = np.argsort(keys, kind="stable")
    values, starts = np.unique(keys[order], return_index=True)
    return zip(values, np.split(order, starts[1:]), strict=False)
