"""What a plan costs."""

from collections.abc import Sequence
from dataclasses import dataclass

from tas.model.problem import Problem
from tas.model.timeline import TruckDay


@dataclass(frozen=True, slots=True)
class Cost:
    """The total and its four parts, in the problem's currency."""

    total: float
    fixed: float
    waiting: float
    carbon: float
    fuel: float


def price(problem: Problem, days: Sequence[TruckDay]) -> Cost:
    prices = problem.prices
    fixed = len(days) * problem.fleet.fixed_cost
    waiting = sum(day.outside_min for day in days) / 60 * prices.waiting_per_h
    carbon = sum(day.co2_kg for day in days) * prices.carbon_per_kg
    fuel = sum(day.litres for day in days) * prices.fuel_per_l
    return Cost(fixed + waiting + carbon + fuel, fixed, waiting, carbon, fuel)
