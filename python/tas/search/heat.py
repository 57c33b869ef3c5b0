"""How readily the VNS accepts worse routes, and what it charges for lateness.

All values are multiples of three scales that are read off the first plan, so that they hold in
any currency and at any distance.
"""

from typing import NamedTuple

from tas.search.arrays import Arrays
from tas.search.individual import Individual

K = {
    "sT": 0.01,
    "sTf": 0.05,
    "sw": 10,
    "sgrow": 1.05,
    "swmax": 8,
    "smin": 0.0,
    "lee": 0.005,
    "sfocus": 128,
    "hot": 0.03,
    "hotf": 0.01,
    "cold": 0.0003,
    "w0": 2,
    "w1": 10,
    "mp": 0.0,
    "plee0": 1.0,
    "plee1": 1.0,
    "pfocus": 64,
    "elite": 0.8,
    "ew": 30,
    "patience": 0.1,
    "smax": 0.75,
    "step": 0.05,
    "part": 1500,
    "work": 2e5,
    "P": 2,
    "Pbig": 2,
    "rk": 1,
    "m0": 1,
    "m1": 1,
    "m2": 1,
    "m3": 1,
    "m4": 1,
    "m5": 1,
    "m6": 1,
    "q0": 1,
    "q1": 1,
    "q2": 1,
    "q3": 1,
    "q4": 1,
    "q5": 1,
    "q6": 1,
    "tries": 10,
    "tries2": 20,
    "reach": 0.5,
    "reach2": 0.0,
    "press": 0.8,
}


class Heat(NamedTuple):
    """Keywords of the core's `improve`."""

    temperature: float
    excess_price: float
    minute_price: float
    leeway: float
    may_add_trucks: bool
    focus: int


class Scales:
    def __init__(self, arrays: Arrays, first: Individual) -> None:
        problem = arrays.problem
        places = arrays.boxes["place"][arrays.genes]
        there_and_back = arrays.legs[0, places], arrays.legs[places, 0]
        turn = float(arrays.stretches["turn"].mean()) if len(arrays.stretches) else 0.0
        idle = turn + problem.yard.loading_min
        driving = sum(float(leg["minutes"].mean()) for leg in there_and_back)
        self.minutes = max(idle + driving, 1e-3)
        self.fuel = (
            sum(float((leg["empty_cost"] + leg["load_cost"] / 2).mean()) for leg in there_and_back)
            + idle / 60 * problem.fleet.fuel_idle_l_per_h * problem.litre_price
        )
        self.truck = problem.fleet.fixed_cost * max(first.trucks, 1) / max(len(first.trips), 1)
        self.fuel = max(self.fuel, self.truck / 100) or 1.0
        self.minute = (self.truck + self.fuel / 100) / self.minutes

    def squeezing(self, generations_late: int) -> Heat:
        boost = min(K["swmax"], K["sgrow"] ** min(generations_late, 100))
        return Heat(
            K["sT"] * self.fuel + K["sTf"] * self.truck,
            K["sw"] * self.minute * boost,
            K["smin"] * self.minute,
            K["lee"] * self.minutes,
            False,
            int(K["sfocus"]),
        )

    def polishing(self, done: float) -> Heat:
        def slide(start: float, end: float) -> float:
            return float(start * (end / start) ** done)

        return Heat(
            slide(K["hot"] * self.fuel + K["hotf"] * self.truck, K["cold"] * self.fuel),
            slide(K["w0"], K["w1"]) * self.minute * (1 + K["ew"] * max(0, done - K["elite"])),
            K["mp"] * self.minute * (1 - done),
            slide(K["plee0"], K["plee1"]) * self.minutes,
            True,
            int(K["pfocus"]),
        )
