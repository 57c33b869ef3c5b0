"""What `check` says of a plan for a day of version 1, from its timetable and without records."""

from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from tas.model.columns import Columns
from tas.model.cost import Cost, price
from tas.model.problem import Problem
from tas.model.times import TOLERANCE
from tas.model.timetable import Timetable
from tas_core import audit as core


class Audit(NamedTuple):
    """`broken` names the rules as `check` does. The cost is the very same, to the last bit."""

    broken: frozenset[str]
    cost: Cost
    trucks: int


class _Totals(NamedTuple):
    first_start: float
    last_return: float
    km: float
    outside_min: float
    litres: float
    co2_kg: float
    group: None = None


def audit(problem: Problem, table: Timetable) -> Audit:
    """Judge and price the plan that has the timetable's trucks in the order of their starts."""
    if problem.newer_fields or table.orders is not problem.orders:
        raise ValueError("only a day of version 1, with its own orders, can be audited")
    spec, gates, km = problem.fleet_spec, problem.terminals, np.array(problem.distance_km, float)
    periods = [period for gate in gates for period in gate.periods]
    turns = [turn for gate in gates for turn in gate.turn_times]
    broken, totals = core.audit(
        table,
        orders=_orders(problem),
        gates=_rows([(gate.opens, gate.closes) for gate in gates], 2),
        periods=_rows(list(map(attrgetter(*core.PERIOD), periods)), len(core.PERIOD)),
        first_period=_firsts([len(gate.periods) for gate in gates]),
        turns=_rows(list(map(attrgetter(*core.TURN), turns)), len(core.TURN)),
        first_turn=_firsts([len(gate.turn_times) for gate in gates]),
        km=km,
        minutes=np.array(problem.travel_min or 60 * km / problem.fleet.speed_kmh, float),
        truck=spec,
        loading_min=problem.yard.loading_min,
        tolerance=TOLERANCE,
    )
    days = [_Totals(*row) for row in totals[totals[:, 0].argsort(kind="stable")].tolist()]
    return Audit(frozenset(broken), price(problem, days, 0), len(days))


def _orders(problem: Problem) -> np.ndarray:
    columns, rows = Columns(problem.orders), np.empty((len(problem.orders), 1 + len(core.ORDER)))
    rows[:, 0] = columns.coded("terminal", problem.place_index)
    for at, name in enumerate(core.ORDER, 1):
        rows[:, at] = columns.numbers(name)
    return rows


def _rows(values: list[tuple[float | None, ...]], width: int) -> np.ndarray:
    return np.array(values, float).reshape(-1, width)


def _firsts(counts: list[int]) -> np.ndarray:
    return np.array([0, *accumulate(counts)], np.intc)
