"""A bound that takes no solver: each box on its cheapest trip, and the trucks by counting."""

import math
from typing import NamedTuple

import numpy as np

from tas.causes.reach import Reach
from tas.causes.truck_count import Work, fewest_trucks, own_turns
from tas.model.problem import Problem
from tas.model.times import TOLERANCE


class Bound(NamedTuple):
    """No valid plan costs less than `cost`, or uses fewer than `trucks`.

    An infinite cost proves that there is no plan: for want of trucks if `trucks` is more than the
    fleet has, or else for want of slots, and then `orders` names some that compete for them.
    """

    cost: float
    trucks: int
    orders: tuple[str, ...] = ()


def floor_bound(reach: Reach) -> Bound:
    """Each box pays for its place on the cheapest truck that is able, or its price for skipping.

    A 20 ft box pays for half the road, the hours and the gates of the shortest way that it is on.
    """
    table, km, turns = reach.table, reach.roads.km(direct=False), own_turns(reach)
    orders = [order for lot in table.each for order in lot.orders]
    at = np.repeat(np.arange(len(table.each)), [len(lot.orders) for lot in table.each])
    tonnes = np.array([[order.weight_t for order in orders]] * 2, float)
    for index in np.flatnonzero(table.has_via[at]):
        tonnes[1, index] = orders[index].weight(worked=True)
    legs, size, hours = km.legs[:, at], table.size[at], Work(reach).minutes[at] / 60
    road = legs.sum(axis=0) + km.onward[at]
    at_gates, at_sites = (
        (turns * some).sum(axis=0)[at] for some in (table.at_gate, ~table.at_gate)
    )

    least = np.array([math.inf if o.skip_cost is None else o.skip_cost for o in orders], float)
    for able, (spec, _, has) in zip(reach.able, table.kinds, strict=True):
        if not has and reach.problem.fleet.size:
            continue
        part = np.minimum(size / min(spec.length_ft, 40), 1.0)
        share = tonnes / (spec.payload_t or math.nan)
        share = np.where(np.isnan(share), np.minimum(size / 40, 1.0), share)
        laden = (share * legs).sum(axis=0)
        if spec.fuel_full_l_per_km < spec.fuel_empty_l_per_km:
            laden = part * road * (1 + TOLERANCE)
        litres = spec.litres(part * road, laden, at_sites + part * at_gates)
        cost = litres * spec.litre_price + part * (
            road * spec.cost_per_km + hours * spec.cost_per_h
        )
        np.minimum(least, cost, out=least, where=able[at])
    boxes = np.array([order.count for order in orders], int)
    trucks = fewest_trucks(reach)
    cost = _fixed_cost(reach.problem, trucks) + (least * boxes)[np.isfinite(least)].sum()
    gained = reach.slack / 60 * max(kind.spec.cost_per_h for kind in table.kinds)
    return Bound(max(float(cost) * (1 - 1e-9) - gained, 0.0), trucks)


def _fixed_cost(problem: Problem, trucks: int) -> float:
    """Of the cheapest trucks. Any that the fleet lacks cost as much as its dearest."""
    cost = 0.0
    for spec in sorted(problem.specs.values(), key=lambda spec: spec.fixed_cost):
        taken = min(trucks, spec.trucks)
        cost, trucks = cost + taken * spec.fixed_cost, trucks - taken
    return cost + trucks * spec.fixed_cost
