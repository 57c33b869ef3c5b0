"""What a plan costs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from tas.model.problem import Problem


@dataclass(frozen=True, slots=True)
class Cost:
    """The total and its parts, in the problem's currency.

    `running` is paid by the hour and the kilometre, and `skipped` for the boxes that are left out.
    """

    total: float
    fixed: float
    waiting: float
    carbon: float
    fuel: float
    running: float = 0.0
    skipped: float = 0.0


class Totals(Protocol):
    """What the price of a truck's day depends on."""

    @property
    def group(self) -> str | None: ...
    @property
    def first_start(self) -> float: ...
    @property
    def last_return(self) -> float: ...
    @property
    def km(self) -> float: ...
    @property
    def outside_min(self) -> float: ...
    @property
    def litres(self) -> float: ...
    @property
    def co2_kg(self) -> float: ...


def price(problem: Problem, days: Sequence[Totals], skipped: float = 0.0) -> Cost:
    trucks, litres, running = Counter[float](), defaultdict[float, float](float), 0.0
    for day in days:
        spec = problem.spec(day.group)
        trucks[spec.fixed_cost] += 1
        litres[spec.fuel_per_l] += day.litres
        running += (day.last_return - day.first_start) / 60 * spec.cost_per_h
        running += day.km * spec.cost_per_km
    # Each price is multiplied once, so a fleet of one kind rounds as it always has.
    fixed = sum((count * each for each, count in trucks.items()), 0.0)
    fuel = sum((amount * each for each, amount in litres.items()), 0.0)
    waiting = sum(day.outside_min for day in days) / 60 * problem.prices.waiting_per_h
    carbon = sum(day.co2_kg for day in days) * problem.prices.carbon_per_kg
    parts = (fixed, waiting, carbon, fuel, running, skipped)
    return Cost(sum(parts), *parts)
