"""How readily the VNS accepts worse routes, and the scales in which that is stated.

A move that costs d more is accepted with probability exp(-d / temperature), where d includes a
price per minute of lateness and a price per late truck. Without the last, half a minute of lateness
costs almost nothing, so the search builds on it and cannot get rid of it in the end.
"""

import math
from typing import NamedTuple

import numpy as np

from tas.model.risk import Stakes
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
    risk: float  # what it costs to miss a slot and a cut-off, and to be back half an hour late

    @classmethod
    def of(cls, arrays: Arrays, first: Individual) -> "Scales":
        boxes, legs, kinds = arrays.boxes, arrays.legs, arrays.fleet.kinds
        shares = np.bincount(arrays.genes, minlength=len(boxes)) / len(arrays.genes)
        origin, site, end = boxes["place"].T
        site = np.where(site < 0, origin, site)
        ways = np.array([origin, site, end]) * len(legs) + np.array([site, end, origin])
        to_site, to_end, empty_km = (legs["km"].take(ways) * shares).sum(axis=1).tolist()
        turns = np.zeros(len(legs))
        turns[arrays.stretches["place"]] = arrays.stretches["turn"]
        if len(gates := arrays.gate_stretches):
            turns[1 : len(arrays.problem.terminals) + 1] = _mean(gates["turn"].tolist())
        idle = float(((turns[origin] + turns[end]) * shares).sum())
        busy = legs["minutes"].take(ways).sum(axis=0) + boxes["live_min"]
        minutes, laden_km = idle + float((busy * shares).sum()), to_site + to_end
        running = (
            (laden_km + empty_km) * _mean(kinds["empty_price"].tolist())
            + laden_km * _mean(kinds["load_price"].tolist())
            + idle * _mean(kinds["idle_price"].tolist())
            + minutes * _mean(kinds["shift_price"].tolist())
        )
        fixed_cost = _mean([spec.fixed_cost for spec in arrays.problem.specs.values()])
        truck = fixed_cost * max(first.trucks, 1) / max(len(first.loads), 1)
        change = arrays.terms.rebooking_price + arrays.terms.reassigning_price
        stakes = arrays.terms.stakes or Stakes()
        risk = stakes.miss_cost + stakes.cutoff_cost + stakes.overtime_per_h / 2
        running = max(running, truck * tuning.LEAST_RUNNING) or 1.0
        return cls(
            max(minutes, 1e-3),
            running,
            truck,
            change,
            min(risk, tuning.MOST_RISK * (running + truck)),
        )

    def money(self, shares: tuning.Money) -> float:
        return sum(share * getattr(self, name) for name, share in shares._asdict().items())


def _mean(values: list[float]) -> float:
    return math.fsum(values) / len(values)


def slide(start: float, end: float, done: float) -> float:
    """From `start` to `end` by a constant factor, as `done` goes from 0 to 1."""
    return float(start * (end / start) ** done)
