"""Problems for tests: the stored cases, a tiny day to vary, and seeded random days."""

import json
import random
from pathlib import Path

import tas

CASES = Path(__file__).parent / "cases"
OPTIONS = ("ready", "due", "weight", "shift", "travel", "shared_quota", "gaps", "small_fleet")


def case(name):
    path = CASES / f"{name}.json"
    return tas.read(path) if path.exists() else tas.example(name, risk=False)


def terminal(name="Quay", opens=0, closes=600, turn=10, periods=None):
    return {
        "name": name,
        "opens": opens,
        "closes": closes,
        "periods": [{"start": opens, "end": closes + 1}] if periods is None else periods,
        "turn_times": [{"start": 0, "queue_min": 0.4 * turn, "operation_min": 0.6 * turn}],
    }


def tiny_values(**changes):
    """Two terminals 30 minutes from the yard and 10 apart. A litre costs 2 in all."""
    values = {
        "format": "tas-problem/1",
        "yard": {"loading_min": 5},
        "fleet": {
            "trucks": 5,
            "speed_kmh": 60,
            "fixed_cost": 100,
            "fuel_empty_l_per_km": 0.5,
            "fuel_full_l_per_km": 1.0,
            "fuel_idle_l_per_h": 6,
            "co2_kg_per_l": 2.5,
        },
        "prices": {"fuel_per_l": 1.5, "carbon_per_kg": 0.2, "waiting_per_h": 30},
        "terminals": [terminal("Quay"), terminal("Pier")],
        "distance_km": [[0, 30, 30], [30, 0, 10], [30, 10, 0]],
        "orders": [{"id": "A", "terminal": "Quay", "size": 40}],
    }
    for key, change in changes.items():
        values[key] = values[key] | change if key in ("yard", "fleet", "prices") else change
    return values


def tiny(**changes):
    return tas.Problem(**tiny_values(**changes))


def save(path, values, encoding="utf-8"):
    path.write_text(json.dumps(values, ensure_ascii=False), encoding=encoding)
    return path


def drawn_options(seed):
    """No option, each one alone, all together, then random mixes."""
    fixed = [(), *((option,) for option in OPTIONS), OPTIONS]
    if seed % 20 < len(fixed):
        return fixed[seed % 20]
    draw = random.Random(seed)
    return tuple(option for option in OPTIONS if draw.random() < 0.5)


def random_problem(seed, boxes=12, options=None):
    """A synthetic day with up to three terminals. It may have no valid plan."""
    draw = random.Random(seed)
    options = drawn_options(seed) if options is None else options
    terminals = [_terminal(draw, f"T{n}", boxes, options) for n in range(draw.randint(1, 3))]
    places = range(len(terminals) + 1)

    def matrix():
        return [[0 if a == b else draw.randint(50, 400) / 10 for b in places] for a in places]

    orders, left = [], boxes
    while left:
        order = {
            "id": f"O{len(orders)}",
            "terminal": draw.choice(terminals)["name"],
            "size": draw.choice([20, 20, 40]),
            "count": min(left, draw.choice([1, 1, 2, 3])),
        }
        for option, key, value in (
            ("ready", "ready", draw.randint(0, 150)),
            ("due", "due", draw.randint(150, 400)),
            ("weight", "weight_t", draw.randint(20, 280) / 10),
        ):
            if option in options and draw.random() < 0.6:
                order[key] = value
        orders.append(order)
        left -= order["count"]
    return tiny(
        yard={"loading_min": draw.choice([0, 3, 7.5])},
        fleet={
            "trucks": draw.randint(1, 1 + boxes // 4) if "small_fleet" in options else boxes,
            "speed_kmh": draw.choice([45, 60, 70]),
            "fixed_cost": draw.choice([0, 20, 300]),
            "payload_t": 30 if "weight" in options else None,
            "max_shift_min": draw.randint(130, 300) if "shift" in options else None,
        },
        prices={"waiting_per_h": draw.choice([0, 30, 120])},
        terminals=terminals,
        distance_km=matrix(),
        travel_min=matrix() if "travel" in options else None,
        orders=orders,
    )


def _terminal(draw, name, boxes, options):
    opens = now = draw.choice([0, 45, 90])
    periods = []
    for _ in range(3):
        period = {"start": now, "end": now + draw.choice([60, 90, 137.5])}
        keys = ("quota_40", "quota_20", "quota") if "shared_quota" in options else ()
        for key in keys or ("quota_40", "quota_20"):
            if draw.random() < 0.7:
                period[key] = draw.randint(0, 1 + boxes // 2)
        periods.append(period)
        now = period["end"] + (draw.choice([0, 25]) if "gaps" in options else 0)
    steps = [
        {
            "start": start,
            "queue_min": draw.randint(0, 300) / 10,
            "operation_min": draw.randint(1, 9),
        }
        for start in (20, draw.randint(60, 300))
    ]
    closes = now - draw.choice([0, 0, 20])
    return {"name": name, "opens": opens, "closes": closes, "periods": periods, "turn_times": steps}
