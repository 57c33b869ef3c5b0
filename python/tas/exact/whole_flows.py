"""Whole numbers of trips: by rounding one arc at a time, or by HiGHS's branch and bound."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from tas.exact.network import Network
from tas.exact.program import Goal, Program
from tas.exact.relaxation import Round, rounds
from tas.exact.trips import Floats, Ints

_WHOLE = 1e-5
_HEAD_START_MIN = 1  # of an arc that is nearly whole over one that is barely used
# HiGHS's tolerances are absolute, a millionth at most, so its bound may miss any cost below them.
# That matters where one price dwarfs the others, and each box's trip may hide such a cost.
_ERROR_PER_BOX = 1e-5
_RELATIVE_ERROR = 1e-8


class Flow(NamedTuple):
    """The value of each column of a program, whole on every arc, and their cost."""

    program: Program
    columns: Floats
    value: float


def dive(program: Program, solved: Round, ceiling: float, seconds: float) -> Flow | None:
    """Round arcs one by one and solve again, until the cost reaches `ceiling` or time is up.

    It works from morning to night: trips fixed here and there leave gaps that no trip fits.
    """
    tolerable = 0.02 * program.goal.truck + 1e-6 * abs(solved.value)
    trucks = int(program.shift_columns[0])
    now: Flow | None = Flow(program, solved.flow, solved.value)
    give_up = time.process_time() + seconds
    while now is not None and now.value < ceiling and time.process_time() < give_up:
        flows = program.arc_flows(now.columns)
        parts = flows - np.floor(flows + _WHOLE)
        if parts.max(initial=0.0) <= _WHOLE:
            return now
        if math.ceil(now.columns[trucks] - _WHOLE) > now.columns[trucks] + _WHOLE:
            now = _bounded(program, trucks, math.ceil(now.columns[trucks]), math.inf, math.inf)
            continue
        arc = np.argmax(
            np.where(parts > _WHOLE, _HEAD_START_MIN * parts - program.network.start, -np.inf)
        )
        now = _round(program, int(program.column_of[arc]), flows[arc], now.value + tolerable)
    return None


def _round(program: Program, column: int, value: float, tolerable: float) -> Flow | None:
    """Up if that costs little, else the cheaper way."""
    _, _, lower, upper, _ = program.highs.getCol(column)
    up = _bounded(program, column, math.ceil(value), upper, tolerable)
    if up is not None and up.value <= tolerable:
        return up
    down = _bounded(program, column, lower, math.floor(value), tolerable)
    if up is None or (down is not None and down.value < up.value):
        return down
    return _bounded(program, column, math.ceil(value), upper, math.inf)


def _bounded(
    program: Program, column: int, lower: float, upper: float, tolerable: float
) -> Flow | None:
    highs = program.highs
    highs.changeColBounds(column, lower, upper)
    for count, solved in enumerate(rounds(program)):
        if solved.value <= tolerable or count == 3:
            break
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return Flow(program, np.array(highs.getSolution().col_value), highs.getObjectiveValue())


class Branching:
    """HiGHS's branch and bound over some of a network's arcs."""

    def __init__(self, network: Network, goal: Goal, arcs: Ints, seed: int = 0) -> None:
        self.program = program = Program(network, goal)
        program.add_arcs(arcs)
        whole = np.concatenate([program.shift_columns, program.column_of[program.arcs]])
        program.highs.changeColsIntegrality(
            len(whole), whole.astype(np.int32), np.ones(len(whole), np.uint8)
        )
        program.set(random_seed=seed % 2**31, mip_rel_gap=0.0)

    def run(self, seconds: float, gap: float, found: Callable[[Flow], object]) -> float:
        """Call `found` with each better flow. No whole flow on these arcs beats the result."""
        program, highs = self.program, self.program.highs

        def report(event: highspy.HighsCallbackEvent) -> None:
            out = event.data_out
            found(Flow(program, np.array(out.mip_solution), out.objective_function_value))

        program.set(time_limit=seconds, mip_abs_gap=max(gap, 1e-6))
        highs.cbMipImprovingSolution.subscribe(report)
        program.run()
        solution, status = highs.getSolution(), highs.getModelStatus()
        if solution.value_valid:  # presolve may have found it, without a call
            found(Flow(program, np.array(solution.col_value), highs.getObjectiveValue()))
        statuses = highspy.HighsModelStatus
        if status not in (statuses.kOptimal, statuses.kTimeLimit):
            return -math.inf
        bound = highs.getInfo().mip_dual_bound
        return bound - _RELATIVE_ERROR * abs(bound) - _ERROR_PER_BOX * program.catalogue.boxes


def cheapest_arcs(solved: Round, program: Program, count: int) -> tuple[Ints, float]:
    """The arcs in use and the most promising others, and the least that any other arc costs."""
    in_use = program.arc_flows(solved.flow) > _WHOLE
    order = np.argsort(np.where(in_use, -math.inf, solved.reduced), kind="stable")
    count += int(in_use.sum())
    beyond = solved.bound + solved.reduced[order[count]] if count < len(order) else math.inf
    return order[:count], max(float(beyond), solved.bound)
