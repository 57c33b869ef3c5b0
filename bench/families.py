"""Synthetic days of any size, in the three families of the stored cases."""

import math
from typing import NamedTuple

import numpy as np

import tas


class Family(NamedTuple):
    example: str  # lends its yard, fleet and prices
    km: tuple[float, float]
    period_min: int
    spare_quota: float
    share_40: float
    turn_min: tuple[float, float]
    rush_hour: float  # how much longer a stop takes at the worst hour
    staggered: bool


FAMILIES = {
    "regional": Family("fan2019", (18, 50), 120, 1.5, 0.5, (3.5, 5), 2.5, True),
    "tight": Family("fan2019", (18, 50), 120, 1.05, 0.5, (3.5, 5), 2.5, True),
    "harbour": Family("depot-small", (7, 17), 60, 1.35, 0.7, (35, 70), 0.5, False),
}


def synthetic_day(family_name, boxes, seed=0, terminals=None, one_order_per_box=False):
    family, rng = FAMILIES[family_name], np.random.default_rng(seed)
    terminals = terminals or (7 if boxes < 1000 else 12)
    places = rng.uniform(*family.km, terminals) * np.exp(1j * rng.uniform(0, 0.8, terminals))
    places = np.concatenate([[0], places])
    gates, orders = [], []
    for number, count in enumerate(rng.multinomial(boxes, rng.dirichlet([10] * terminals)), 1):
        forties = round(count * family.share_40)
        demand = {40: forties, 20: count - forties}
        gates.append(_terminal(f"T{number}", family, demand, rng))
        for size, wanted in demand.items():
            order = {"terminal": f"T{number}", "size": size}
            if one_order_per_box:
                orders += [order | {"id": f"T{number}-{size}-{box}"} for box in range(wanted)]
            else:
                orders.append(order | {"id": f"T{number}-{size}", "count": wanted})
    return tas.example(family.example).replace(
        name=f"{family_name}-{boxes} (synthetic)",
        fleet={"trucks": boxes, "payload_t": None, "max_shift_min": None},
        terminals=gates,
        distance_km=abs(places[:, None] - places).round(1),
        travel_min=None,
        orders=orders,
    )


def _terminal(name, family, demand, rng):
    opens, hours = 420, 10
    if family.staggered:
        opens, hours = 120 * rng.integers(5), 2 * rng.integers(4, 8)
    closes = opens + 60 * hours
    starts = range(opens, closes, family.period_min)
    periods = [{"start": start, "end": start + family.period_min} for start in starts]
    is_open = np.array([family.staggered or start != 720 for start in starts])
    for size, wanted in demand.items():
        weights = rng.gamma(1.5 if family.staggered else 3, size=len(periods)) * is_open
        quotas = rng.multinomial(math.ceil(wanted * family.spare_quota), weights / weights.sum())
        for period, quota in zip(periods, quotas, strict=True):
            period[f"quota_{size}"] = quota

    quiet, turn_times = rng.uniform(*family.turn_min), []
    for start in range(opens, closes, 60):
        rush = family.rush_hour * math.exp(-(((start - 660) / 240) ** 2))
        turn = quiet * (1 + rush) * rng.uniform(0.9, 1.1)
        queue, operation = round(0.4 * turn, 1), round(0.6 * turn, 1)
        turn_times.append({"start": start, "queue_min": queue, "operation_min": operation})
    return {
        "name": name,
        "opens": opens,
        "closes": closes,
        "periods": periods,
        "turn_times": turn_times,
    }
