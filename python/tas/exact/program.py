"""A network as a HiGHS model, to which arcs are added as they prove worth having."""

from typing import NamedTuple

import highspy
import numpy as np

from tas.exact.catalogue import MINUTES_ROW, NO_ROW, TRUCKS_ROW
from tas.exact.network import NO_SEAT, Network
from tas.exact.solver import quiet_solver, run, set_options
from tas.exact.trips import Floats, Ints


class Goal(NamedTuple):
    """What to minimise, with `fewest` to `most` trucks.

    The prices are of a truck, of a unit of a trip's cost, and of a box left over.
    """

    truck: float
    trips: float
    left_over: float
    fewest: int
    most: int


def fewest_trucks_goal(network: Network) -> Goal:
    """No plan needs more trucks than boxes, so a value past that proves that there is none."""
    boxes = network.catalogue.boxes
    return Goal(truck=1.0, trips=0.0, left_over=4.0 * boxes, fewest=0, most=boxes)


def least_cost_goal(network: Network, fewest: int) -> Goal:
    """Its values are in the catalogue's unit of money."""
    catalogue = network.catalogue
    fleet, unit = catalogue.problem.fleet, catalogue.unit
    most = min(fleet.size, catalogue.boxes)
    left_over = 100 * catalogue.dearest / unit
    return Goal(fleet.fixed_cost / unit, 1 / unit, left_over, min(fewest, most), most)


class Program:
    """Rows: the catalogue's, one per node, and one per seat in use that several kinds share.

    Columns: shifts, boxes left over, idling from node to node, then arcs and the kinds on seats.
    """

    def __init__(self, network: Network, goal: Goal) -> None:
        self.network, self.goal = network, goal
        self.catalogue = catalogue = network.catalogue
        self.highs = quiet_solver()
        nodes = len(network.grid)
        self.node_rows = np.arange(nodes) + len(catalogue.upper)
        self.lower = np.concatenate([catalogue.lower, np.zeros(nodes)])
        self.upper = np.concatenate([catalogue.upper, np.zeros(nodes)])
        self.lower[TRUCKS_ROW], self.upper[TRUCKS_ROW] = goal.fewest, goal.most
        self._add_rows(self.lower, self.upper)

        first, last = network.shifts()
        rows: list[Ints | int] = [*self.node_rows[[first, last]], TRUCKS_ROW, MINUTES_ROW]
        self.shift_columns = self._add_columns(goal.truck, rows, [1, -1, 1, -catalogue.day_hours])
        spared = goal.trips * catalogue.load_costs / catalogue.demand.counts
        self.left_over_columns = self._add_columns(
            goal.left_over * np.array(catalogue.demand.ranks) - spared, [catalogue.kind_rows], [1]
        )
        self._add_columns(0.0, [self.node_rows[:-1], self.node_rows[1:]], [-1, 1])
        self.offset = goal.trips * float(catalogue.load_costs.sum())
        self.highs.changeObjectiveOffset(self.offset)

        self.column_of = np.full(len(network.trip), -1)
        self.seat_columns: dict[int, Ints] = {}
        rows_of_seats = [
            catalogue.kind_rows[s[0]] if len(s) == 1 else NO_ROW for s in network.seats
        ]
        self._seat_rows = np.array([*rows_of_seats, NO_ROW])

    def set(self, **options: bool | int | float | str) -> None:
        set_options(self.highs, **options)

    def run(self) -> None:
        run(self.highs)

    def limit_trucks(self, fewest: int, most: int) -> None:
        self.goal = self.goal._replace(fewest=fewest, most=most)
        self.limit_row(TRUCKS_ROW, fewest, most)

    def limit_row(self, row: int, lower: float, upper: float) -> None:
        self.lower[row], self.upper[row] = lower, upper
        self.highs.changeRowBounds(row, lower, upper)

    @property
    def arcs(self) -> Ints:
        return np.flatnonzero(self.column_of >= 0)

    def arc_flows(self, flow: Floats) -> Floats:
        """The trips on each arc of the network, given the value of each column."""
        solved = (self.column_of >= 0) & (self.column_of < len(flow))
        return np.where(solved, flow[np.where(solved, self.column_of, 0)], 0.0)

    def add_arcs(self, arcs: Ints) -> None:
        network, catalogue = self.network, self.catalogue
        arcs = np.unique(arcs[self.column_of[arcs] < 0])
        first, second = network.first_seat[arcs], network.second_seat[arcs]
        self._add_seats(np.union1d(first, second))
        trips = network.trip[arcs]
        tail, head = self.node_rows[network.tail[arcs]], self.node_rows[network.head[arcs]]
        rows = [tail, head, self._seat_rows[first], self._seat_rows[second]]
        moves, alike = 1.0 * (tail != head), 1.0 * (first == second)  # a row is named only once
        self.column_of[arcs] = self._add_columns(
            self.goal.trips * network.cost[arcs],
            [*rows, *catalogue.rows[trips].T],
            [-moves, moves, 1 + alike, 1 - alike, *catalogue.values[trips].T],
        )

    def _add_seats(self, seats: Ints) -> None:
        seats = seats[(seats != NO_SEAT) & (self._seat_rows[seats] == NO_ROW)]
        if not len(seats):
            return
        self._seat_rows[seats] = self.highs.getNumRow() + np.arange(len(seats))
        self._add_rows(np.zeros(len(seats)), np.zeros(len(seats)))
        kinds = [self.network.seats[seat] for seat in seats]
        sizes = [len(some) for some in kinds]
        rows = self.catalogue.kind_rows[np.concatenate(kinds)]
        columns = self._add_columns(0.0, [rows, np.repeat(self._seat_rows[seats], sizes)], [1, -1])
        self.seat_columns |= zip(seats.tolist(), np.split(columns, np.cumsum(sizes)), strict=False)

    def _add_rows(self, lower: Floats, upper: Floats) -> None:
        nothing = np.zeros(0, np.int32)
        starts = np.zeros(len(lower), np.int32)
        self.highs.addRows(len(lower), lower, upper, 0, starts, nothing, np.zeros(0))

    def _add_columns(
        self, cost: Floats | float, rows: list[Ints | int], values: list[Floats | float]
    ) -> Ints:
        """Entry k of each column is `values[k]` in `rows[k]`."""
        index = np.stack(np.broadcast_arrays(*rows), axis=1)
        count = len(index)
        value = np.stack([np.broadcast_to(each, count) for each in values], axis=1).astype(float)
        kept = (index != NO_ROW) & (value != 0)
        lengths = kept.sum(axis=1)
        before = self.highs.getNumCol()
        status = self.highs.addCols(
            count,
            np.broadcast_to(cost, count).astype(float),
            np.zeros(count),
            np.full(count, np.inf),
            int(lengths.sum()),
            (np.cumsum(lengths) - lengths).astype(np.int32),
            index[kept].astype(np.int32),
            value[kept],
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refuses the model's columns")
        return np.arange(before, before + count)
