"""A member of the population: trucks' days as the core writes them."""

from typing import NamedTuple

from tas.search.arrays import Ints
from tas.search.box_arrays import URGENT
from tas_core.routes import Routes


class Individual(NamedTuple):
    """`loads` has a row per load, which begins with its truck and its two boxes: see `routes.pxd`.

    `missing` sums the ranks of the unplaced boxes, of which those that may be skipped have none.
    """

    loads: Ints
    unplaced: Ints
    missing: int
    cost: float
    trucks: int
    excess: float = 0.0  # minutes late; an individual with none is a valid plan

    @classmethod
    def of(cls, routes: Routes) -> "Individual":
        return cls(
            routes.loads(),
            routes.unplaced_boxes(),
            routes.missing,
            routes.cost(),
            routes.trucks_used,
            routes.excess(),
        )

    @property
    def left_over(self) -> int:
        return self.missing % URGENT

    @property
    def size(self) -> int:
        """About how many loads the day has."""
        return len(self.loads) + len(self.unplaced)

    def beats(self, other: "Individual") -> bool:
        """More boxes delivered, urgent ones first, or as many for less by more than rounding."""
        return (self.missing, self.cost + 1e-6) < (other.missing, other.cost)
