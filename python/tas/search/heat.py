"""How readily the VNS accepts worse routes, and the scales in which that is stated.

A move that costs d more is accepted with probability exp(-d / temperature), where d includes a
price per minute of lateness and a price per late truck.
"""

from typing import NamedTuple

from tas.search import tuning
from tas.search.arrays import Arrays
from tas.search.individual import Individual


class Heat(NamedTuple):
    """Keywords of the core's `improve`."""

    temperature: float
    excess_price: float
    late_price: float
    focus: float


class Scales(NamedTuple):
    """The minutes, the running cost and the share of a truck that a typical trip takes.

    The search's constants are multiples of these, so they hold in any currency and at any distance.
    """

    minutes: float
    running: float
    truck: float
    change: float  # what a replan charges for a box that changes its slot and its truck

    @classmethod
    def of(cls, arrays: Arrays, first: Individual) -> "Scales":
        problem, fleet = arrays.problem, arrays.problem.fleet
        places = arrays.boxes["place"][arrays.genes]
        out, home = arrays.legs[0, places], arrays.legs[places, 0]
        turn = arrays.stretches["turn"].mean() if len(arrays.stretches) else 0.0
        idle = turn + problem.yard.loading_min
        minutes = float(idle + (out["minutes"] + home["minutes"]).mean())
        driving = (out["empty_cost"] + out["load_cost"] + home["empty_cost"]).mean()
        fuel = float(driving + idle / 60 * fleet.fuel_idle_l_per_h * problem.litre_price)
        truck = fleet.fixed_cost * max(first.trucks, 1) / max(len(first.trips), 1)
        change = arrays.terms.rebooking_price + arrays.terms.reassigning_price
        return cls(
            max(minutes, 1e-3), max(fuel, truck * tuning.LEAST_RUNNING) or 1.0, truck, change
        )

    def money(self, shares: tuning.Money) -> float:
        return (
            shares.running * self.running + shares.truck * self.truck + shares.change * self.change
        )


def slide(start: float, end: float, done: float) -> float:
    """From `start` to `end` by a constant factor, as `done` goes from 0 to 1."""
    return float(start * (end / start) ** done)
