"""A bound that takes no solver: each box on its cheapest trip, and the trucks by counting."""

import math
from typing import NamedTuple

from tas.causes.reach import Reach
from tas.causes.shortages import fewest_trucks


class Bound(NamedTuple):
    """No valid plan costs less than `cost`, or uses fewer than `trucks`.

    An infinite cost proves that there is no plan: for want of trucks if `trucks` is more than the
    fleet has, or else for want of slots, and then `orders` names some that compete for them.
    """

    cost: float
    trucks: int
    orders: tuple[str, ...] = ()


def floor_bound(reach: Reach) -> Bound:
    """A 20 ft box pays for half the road and half the stop of the shortest trip that it is on."""
    problem, fleet = reach.problem, reach.problem.fleet
    km = problem.distance_km
    per_km = min(fleet.fuel_empty_l_per_km, fleet.fuel_full_l_per_km)
    per_laden_km = fleet.fuel_full_l_per_km - per_km
    partners = {lot.place for lot in reach.lots if lot.size == 20}
    roads = {}
    for place, size in {(lot.place, lot.size) for lot in reach.lots}:
        others = partners - {place} if size == 20 else ()
        out = min([km[0][place], *(km[0][other] + km[other][place] for other in others)])
        home = min([km[place][0], *(km[place][other] + km[other][0] for other in others)])
        roads[place, size] = out, min(out + km[place][0], km[0][place] + home)

    litres = 0.0
    for lot in reach.lots:
        out, round_trip = roads[lot.place, lot.size]
        turn, part = reach.approach(lot.place, lot.size).shortest_turn, lot.size / 40
        idle_min = problem.yard.loading_min + part * turn
        litres += lot.boxes * (part * round_trip * per_km + idle_min / 60 * fleet.fuel_idle_l_per_h)
        load = math.fsum([problem.load_share(order) * order.count for order in lot.orders])
        litres += load * out * per_laden_km
    trucks = fewest_trucks(reach)
    return Bound((trucks * fleet.fixed_cost + litres * problem.litre_price) * (1 - 1e-9), trucks)
