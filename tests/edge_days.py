"""Synthetic days at the edge of the tolerances: of `check` on times, and of HiGHS on prices."""

import math
import random
from collections import Counter

import tas
from cases import random_problem

# Minutes by which a rule is bent: from none, over a rounding error, to all that `check` allows.
BENDS = (0.0, 1e-13, 1e-9, 4e-7, 9.9e-7)


def snug_day(seed, boxes=5):
    """A valid plan, on a day whose limits are drawn in until they all but rule the plan out."""
    draw = random.Random(seed)
    problem = random_problem(seed, boxes)
    plan = tas.solve(problem, partial=True, generations=1, threads=1).plan
    plan = _hurried(problem, plan, draw.choice(BENDS))
    days = tas.check(problem, plan).trucks
    trips = [trip for day in days for trip in day.trips]

    def bend():
        return draw.choice(BENDS)

    orders = []
    for order in problem.orders:
        rides = [(t, v) for t in trips for v in t.visits for box in v.orders if box == order]
        if rides:
            ready = min(trip.start for trip, _ in rides) + bend()
            due = max(visit.enter for _, visit in rides) - bend()
            times = {"ready": max(ready, 0), "due": due} if draw.random() < 0.7 else {}
            same = {name: getattr(order, name) for name in ("id", "terminal", "size", "weight_t")}
            orders.append({**same, "count": len(rides), **times})
    visits = [visit for trip in trips for visit in trip.visits]
    terminals = [
        _snug_gate(gate, [visit for visit in visits if visit.terminal == gate], bend)
        for gate in problem.terminals
    ]
    fleet = {"trucks": len(days), "max_shift_min": None}
    if days and draw.random() < 0.5:
        fleet["max_shift_min"] = max(day.last_return - day.first_start for day in days) - bend()
    return problem.replace(orders=orders, terminals=terminals, fleet=fleet), plan


def _hurried(problem, plan, gain):
    """Each start and entry is `gain` minutes too early, on top of the truck's earlier gains."""
    values = plan.to_dict()
    for truck in values["trucks"]:
        gained = 0.0
        for trip in truck["trips"]:
            for event, key in [(trip, "start"), *((stop, "enter") for stop in trip["stops"])]:
                gained += gain
                event[key] -= gained
    hurried = tas.Plan(trucks=values["trucks"])
    in_time = all(trip.start >= 0 for truck in hurried.trucks for trip in truck.trips)
    return hurried if in_time else tas.Plan(trucks=plan.to_dict()["trucks"])


def _snug_gate(gate, visits, bend):
    """Each entry gets a period and a turn time of its own, which barely hold it."""
    if not visits:
        return gate
    boxes = Counter(visit.enter for visit in visits for _ in visit.orders)
    groups = []
    for enter in sorted(boxes):
        if groups and enter - groups[-1][-1] < 1e-3:
            groups[-1].append(enter)
        else:
            groups.append([enter])
    periods, turns = [], [{"start": 0, "queue_min": 99, "operation_min": 0}]
    for group in groups:
        start, end = group[0] + bend(), math.nextafter(group[-1] + 1e-6, math.inf) + bend()
        periods.append({"start": start, "end": end, "quota": sum(map(boxes.get, group))})
        turn = gate.turn_time_at(group[-1] + 1e-4)
        turns.append(
            {"start": group[0] + bend(), "queue_min": turn.queue_min + turn.operation_min}
            | {"operation_min": 0}
        )
        turns.append({"start": end + bend(), "queue_min": 99, "operation_min": 0})
    closes = max(boxes) - bend()
    opens = min(min(boxes) + bend(), closes)
    times = {"opens": opens, "closes": closes, "periods": periods, "turn_times": turns}
    return {"name": gate.name, **times}


def blurred_day(seed, boxes=5):
    """Round times, of which many coincide, each then moved by a rounding error or a little more."""
    draw = random.Random(seed)
    values = random_problem(seed, boxes).to_dict()

    def blurred(time):
        shift = draw.choice([-1, 1]) * draw.choice([*BENDS, 1.5e-6, 8e-6])
        return max(round(time / 30) * 30 + shift, 0)

    for gate in values["terminals"]:
        end = 0
        for period in gate["periods"]:
            period["start"] = max(blurred(period["start"]), end)
            period["end"] = end = blurred(period["end"])
        gate["opens"] = blurred(gate["opens"])
        gate["closes"] = blurred(gate["periods"][-1][draw.choice(["start", "end"])])
        for step in gate["turn_times"]:
            step.update(start=blurred(step["start"]), queue_min=draw.choice([0, 30]))
            step["operation_min"] = 0
    for order in values["orders"]:
        order.update({key: blurred(order[key]) for key in ("ready", "due") if key in order})
    values["travel_min"] = [[km and blurred(30) for km in row] for row in values["distance_km"]]
    return tas.Problem(**values | {"yard": {"loading_min": 0}})


def oddly_priced_day(seed, boxes=5):
    """Each price is its usual self, or anything from a billionth to the limit."""
    draw = random.Random(seed)

    def price(usual):
        return draw.choice([usual, usual, 0, 1e-9, 1e9, 10 ** draw.uniform(-9, 9)])

    prices = {"fuel_per_l": price(1.5), "carbon_per_kg": price(0.2), "waiting_per_h": price(1e9)}
    return random_problem(seed, boxes).replace(prices=prices, fleet={"fixed_cost": price(0)})


def dear_waiting_day(seed, boxes=7):
    """Only fuel counts, and it is all but nothing beside a wait that a good plan avoids."""
    draw = random.Random(seed)
    options = draw.choice([(), ("gaps", "shared_quota"), ("gaps", "weight")])
    scale = 10 ** draw.uniform(-9, 0) if seed % 2 else 1
    prices = {"waiting_per_h": 10 ** draw.uniform(8, 9) * scale, "fuel_per_l": 1.5 * scale}
    problem = random_problem(seed, boxes, options)
    return problem.replace(prices={**prices, "carbon_per_kg": 0}, fleet={"fixed_cost": 0})
