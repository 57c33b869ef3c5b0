"""Solve a program with fractions allowed, adding only the arcs that lower its value."""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tas.exact.catalogue import MINUTES_ROW, TRUCKS_ROW
from tas.exact.network import Network
from tas.exact.program import Goal, Program
from tas.exact.trips import Floats, Ints

_ARCS_PER_ROUND = 500
_MOST_ROUNDS = 300
_SIMPLEX_ROWS = 1_000  # past this, an interior-point method makes the first solve sooner
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


class Round(NamedTuple):
    """One solve. No flow that delivers every box costs less than `bound`, whatever arcs it uses.

    One that uses arc a costs at least `bound + reduced[a]`. `value` is the cost of `flow`.
    """

    value: float
    bound: float
    reduced: Floats
    duals: Floats
    flow: Floats


def rounds(program: Program) -> Iterator[Round]:
    """Each solve in turn, until no arc is worth adding."""
    highs, network = program.highs, program.network
    pricer = Pricer(program)
    large = highs.getNumRow() > _SIMPLEX_ROWS and not highs.getBasis().valid
    program.set(
        presolve="off", solver="ipm" if large else "simplex", simplex_strategy=_DUAL_SIMPLEX
    )
    for _ in range(_MOST_ROUNDS):
        program.run()
        program.set(solver="simplex", simplex_strategy=_PRIMAL_SIMPLEX)  # the flow stays feasible
        solution = highs.getSolution()
        if not solution.dual_valid:
            return
        duals = np.array(solution.row_dual)[: len(program.lower)]
        bound, reduced = pricer.price(duals)
        value = highs.getObjectiveValue()
        yield Round(value, bound, reduced, duals, np.array(solution.col_value))
        tolerance = 1e-7 + 1e-8 * abs(value) / program.catalogue.boxes
        better = np.flatnonzero((reduced < -tolerance) & (program.column_of < 0))
        if not len(better) or value - bound <= 1e-9 * abs(value):
            return
        better = better[np.argsort(reduced[better], kind="stable")]
        _, best_of_trip = np.unique(network.trip[better], return_index=True)
        program.add_arcs(better[np.sort(best_of_trip)[:_ARCS_PER_ROUND]])


def last_of(solves: Iterator[Round]) -> Round | None:
    last = deque(solves, maxlen=1)
    return last[0] if last else None


class Relaxation:
    """One goal, solved with fractions on finer and finer grids, each starting from the last."""

    def __init__(self) -> None:
        self._trips: Ints | None = None

    def program(self, network: Network, goal: Goal) -> Program:
        trips = network.catalogue.trips
        if self._trips is None:
            wanted = (trips["second"] == 0) | (trips["second"] == trips["first"])
        else:
            wanted = np.isin(np.arange(len(trips)), self._trips)
        program = Program(network, goal)
        program.add_arcs(np.flatnonzero(wanted[network.trip]))
        return program

    def rounds(self, program: Program) -> Iterator[Round]:
        for solved in rounds(program):
            self._trips = program.network.trip[program.arc_flows(solved.flow) > 1e-4]
            yield solved


class Pricer:
    """The Lagrangian bound of any prices on the rows. It holds even if the solver was inexact."""

    def __init__(self, program: Program) -> None:
        self._program, network = program, program.network
        self._seat_kinds = np.concatenate([*network.seats, [0]]).astype(int)
        self._seat_starts = np.cumsum([0, *map(len, network.seats)])
        trips = program.catalogue.trips
        groups = (trips["first"] * 100 + trips["size"])[network.trip]
        self._groups: list[tuple[int, Ints]] = [
            (boxes, np.flatnonzero(groups == place * 100 + size))
            for (place, size), boxes in program.catalogue.group_boxes.items()
        ]

    def price(self, duals: Floats) -> tuple[float, Floats]:
        program = self._program
        network, catalogue, goal = program.network, program.catalogue, program.goal
        duals = np.where(np.isinf(program.lower), np.minimum(duals, 0.0), duals)
        duals[TRUCKS_ROW] = 0.0
        nodes = np.minimum.accumulate(duals[program.node_rows])  # so that idling never gains
        seats = np.maximum.reduceat(duals[catalogue.kind_rows][self._seat_kinds], self._seat_starts)
        seats[-1] = 0.0
        shared = (np.append(duals, 0.0)[catalogue.rows] * catalogue.values).sum(axis=1)
        reduced = goal.trips * network.cost - shared[network.trip]
        reduced += nodes[network.tail] - nodes[network.head]
        reduced -= seats[network.first_seat] + seats[network.second_seat]

        first, last = network.shifts()
        truck = goal.truck + duals[MINUTES_ROW] * catalogue.day_hours
        truck += float((nodes[last] - nodes[first]).min())
        parts = [program.offset, truck * (goal.fewest if truck > 0 else goal.most)]
        parts += list(duals * program.upper)
        # No more trips than boxes can take a gain.
        parts += [boxes * reduced[arcs].min(initial=0.0) for boxes, arcs in self._groups]
        # Each reduced cost is a difference of prices, and carries their rounding error.
        magnitude = math.fsum(map(abs, parts)) + catalogue.boxes * float(np.abs(duals).max()) / 100
        return math.fsum(parts) - 1e-12 * magnitude, reduced
