"""Synthetic days on which the shift decides the number of trucks: depots and bin packings."""

import math
import random
from collections import Counter

import tas

_OPENS, _HOURS = 360, 20
# Each hour's turn time against the day's usual one.
_RUSH = [0.9, 1.05, 1.05, 1, 1, 1.1, 1.3, 1.1, 0.95, 0.85, 1.15, 1.65, 1.25, 1, 0.9, 0.9, 1.15, 0.9]
_RUSH += [0.8, 0.7]


def depot_day(boxes, seed=0):
    """Like depot-small, and drawn around a plan: its entries set the quotas and the windows."""
    draw, example = random.Random(seed), tas.example("depot-small", risk=False)
    gates = range(len(example.terminals))
    places = [0] + [draw.uniform(10, 20) * 1j ** draw.uniform(0, 0.8) for _ in gates]
    km = [[round(abs(a - b), 1) for b in places] for a in places]
    minutes = [[round(d and 2 + d * draw.uniform(1.5, 1.7), 1) for d in row] for row in km]
    turns = [
        [round(usual * rush * draw.uniform(0.93, 1.07)) for rush in _RUSH]
        for usual in (draw.uniform(42, 64) for _ in gates)
    ]
    orders, booked = [], Counter()
    while len(orders) < boxes:
        now = draw.choice([330, draw.uniform(330, 950)])
        ends = now + example.fleet.max_shift_min
        while len(orders) < boxes:
            gate, weights = draw.choice(gates), _weights(draw)[: boxes - len(orders)]
            enter = max(now + 8 * len(weights) + minutes[0][gate + 1], _OPENS)
            hour = int(enter - _OPENS) // 60
            if hour >= _HOURS or (back := enter + turns[gate][hour] + minutes[gate + 1][0]) > ends:
                break
            booked[gate, hour] += len(weights)
            for size, weight in weights:
                order = {"id": f"B{len(orders)}", "terminal": f"T{gate}", "size": size}
                order["weight_t"] = round(weight, 1)
                if draw.random() < 0.3:
                    order["ready"] = max(0, (now - draw.uniform(0, 180)) // 30 * 30)
                if draw.random() < 0.42:
                    order["due"] = math.ceil((enter + draw.uniform(0, 240)) / 60) * 60
                orders.append(order)
            now = back
    booked.update((draw.choice(gates), draw.randrange(_HOURS)) for _ in range(int(0.45 * boxes)))
    starts = range(_OPENS, _OPENS + 60 * _HOURS, 60)
    return example.replace(
        name=f"depot-{boxes} (synthetic)",
        fleet={"trucks": boxes},
        terminals=[
            {
                "name": f"T{gate}",
                "opens": _OPENS,
                "closes": _OPENS + 60 * _HOURS,
                "periods": [
                    {"start": start, "end": start + 60, "quota": booked[gate, hour]}
                    for hour, start in enumerate(starts)
                ],
                "turn_times": [
                    {"start": start, "queue_min": turn // 3, "operation_min": turn - turn // 3}
                    for start, turn in zip(starts, turns[gate], strict=True)
                ],
            }
            for gate in gates
        ],
        distance_km=km,
        travel_min=minutes,
        orders=orders,
    )


def _weights(draw):
    """The sizes and tonnes of one trip's boxes."""
    kind = draw.random()
    if kind < 0.68:
        return [(40, draw.triangular(4, 30, 12))]
    first = draw.uniform(2.4, 31 if kind < 0.88 else 26)
    return [(20, first)] + [(20, draw.uniform(2.4, 31.8 - first))] * (kind >= 0.88)


def packing_day(sizes, capacity, shift_min=600):
    """Bins are shifts, and each size is a terminal that takes so long and is no distance away."""
    counts = Counter(sizes)
    scale = shift_min / capacity
    return tas.example().replace(
        name=f"packing-{len(sizes)} (synthetic)",
        yard={"loading_min": 0},
        fleet={"trucks": len(sizes), "max_shift_min": shift_min, "fuel_idle_l_per_h": 0},
        terminals=[
            {
                "name": f"T{size}",
                "opens": 0,
                "closes": 1440,
                "periods": [{"start": 0, "end": 1440}],
                "turn_times": [{"start": 0, "queue_min": 0, "operation_min": size * scale}],
            }
            for size in counts
        ],
        distance_km=[[0] * (len(counts) + 1)] * (len(counts) + 1),
        orders=[
            {"id": f"I{size}", "terminal": f"T{size}", "size": 40, "count": count}
            for size, count in counts.items()
        ],
    )


def full_bins(bins, capacity, parts, seed=0):
    """Sizes that fill so many bins exactly: triplets as in Falkenauer (1996), or random cuts."""
    draw, sizes = random.Random(seed), []
    for _ in range(bins):
        if parts == 3:
            first = draw.randint(round(0.38 * capacity), round(0.49 * capacity))
            cuts = [first, first + draw.randint(capacity // 4, (capacity - first) // 2)]
        else:
            cuts = sorted(draw.sample(range(1, capacity), parts - 1))
        sizes += [end - begin for begin, end in zip([0, *cuts], [*cuts, capacity], strict=True)]
    return sizes


def uniform_sizes(count, least, most, seed=0):
    draw = random.Random(seed)
    return [draw.randint(least, most) for _ in range(count)]
