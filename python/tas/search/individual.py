"""A member of the population: trucks' days as the core writes them."""

from typing import NamedTuple

from tas.search.arrays import Ints
from tas_core.routes import Routes


class Individual(NamedTuple):
    """`trips` has a row per trip: truck, two boxes, their two stretches. See the core's routes."""

    trips: Ints
    unplaced: Ints
    cost: float
    trucks: int
    excess: float = 0.0  # minutes late; an individual with none is a valid plan

    @classmethod
    def of(cls, routes: Routes) -> "Individual":
        return cls(
            routes.trips(),
            routes.unplaced_boxes(),
            routes.cost(),
            routes.trucks_used,
            routes.excess(),
        )

    def beats(self, other: "Individual") -> bool:
        """More boxes delivered, or as many for less, by more than rounding."""
        return (len(self.unplaced), self.cost + 1e-6) < (len(other.unplaced), other.cost)
