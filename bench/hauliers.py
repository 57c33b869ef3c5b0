"""Synthetic days of a haulier, of any size, each drawn around a planted plan.

Trucks' days come first: chains of loads that fill a shift, most of which begin where the last
one ended. Windows, held slots and quotas are then drawn so that those days keep them.
"""

import dataclasses
import math
import random
from collections import Counter
from itertools import groupby
from typing import NamedTuple

import numpy as np

import tas

EXAMPLE = "haulier-small"  # lends its yard, its six groups of trucks and its prices
YARD = 0
GATE_HOURS = range(6, 26)
CUSTOMER_HOURS = ((None, None), (None, None), (360, 1320), (360, 1080), (480, 1080), (480, 960))
EMPTY_T = {20: 2.2, 40: 3.8, 45: 4.8}
TRIES = 12  # loads that may fail to fit before a shift counts as full
LONGEST_WAIT_MIN = 20
SPARE_TRUCKS, SPARE_QUOTA = 1.25, 1.3
CHAINED, PAIRED, WINDOWED, HELD, SKIPPABLE, NEEDS_TAG = 0.85, 0.6, 0.3, 0.15, 0.15, 0.3

# From each kind of place: the destination, and whether the box is full before and after a live
# job. Without a live job there is one state.
JOURNEYS = {
    "terminal": (
        ("customer", (True,)),
        ("base", (True,)),
        ("terminal", (True, False)),
        ("depot", (True, False)),
    ),
    "customer": (("terminal", (True,)), ("terminal", (False,)), ("depot", (False,))),
    "base": (("terminal", (True,)), ("customer", (True,)), ("terminal", (False, True))),
    "depot": (("terminal", (False, True)), ("customer", (False,))),
}
WINDOW_FIELDS = {
    "collect": ("ready", "collect_by"),
    "via": ("earliest", "latest"),
    "drop": ("deliver_from", "due"),
}


class Call(NamedTuple):
    place: int
    action: str
    order: dict
    full: bool


class Stop(NamedTuple):
    place: int
    enter: float
    calls: list[Call]


def haulier_day(boxes, places, seed=0):
    """A problem with this many boxes and places (at least 8), and its planted plan."""
    rng, example = random.Random(seed), tas.example(EXAMPLE, risk=False)
    region = Region(places, example.yard, rng)
    specs = list(example.specs.values())
    orders, trucks, booked = [], [], Counter()
    while len(orders) < boxes:
        (spec,) = rng.choices(specs, [spec.trucks for spec in specs])
        if stops := _full_shift(region, spec, boxes - len(orders), rng):
            for stop in stops:
                for call in stop.calls:
                    if call.action == "collect":
                        call.order["id"] = f"BOX{len(orders):06}"
                        orders.append(call.order)
                    _constrain(region, call, stop.enter, booked, rng)
            trucks.append({"group": spec.name, "trips": _trips(region, spec, stops)})
    rng.shuffle(orders)
    used = Counter(truck["group"] for truck in trucks)
    groups = [
        dataclasses.replace(group, trucks=math.ceil(SPARE_TRUCKS * used[group.name]))
        for group in example.fleet.groups
    ]
    problem = example.replace(
        name=f"haulier-{boxes} (synthetic)",
        fleet={"groups": groups},
        terminals=[_with_quotas(region, place, booked, rng) for place in region.of["terminal"]],
        sites=region.places[region.second_base :],
        distance_km=region.km,
        travel_min=region.minutes,
        orders=orders,
    )
    return problem, tas.Plan(trucks=trucks)


class Region:
    """The yard, the terminals, a second base, a depot of empties and the customers, in order."""

    def __init__(self, count, yard, rng):
        terminals = max(3, round(0.6 * math.sqrt(count)))
        self.second_base = terminals + 1
        self.of = {
            "terminal": range(1, self.second_base),
            "depot": [self.second_base + 1],
            "customer": range(self.second_base + 2, count),
        }
        self.kind = {place: kind for kind, places in self.of.items() for place in places}
        self.places = [
            {"name": yard.name, "handling_min": yard.loading_min},
            *(_terminal(number, rng) for number in self.of["terminal"]),
            {"name": "East yard", "handling_min": yard.loading_min},
            {"name": "Empty depot", "handling_min": 20, "opens": 360, "closes": 1320},
            *(_customer(number + 1, rng) for number in range(len(self.of["customer"]))),
        ]
        points = np.array([0, *(self._point(place, rng) for place in range(1, count))])
        apart = 1 - np.eye(count)
        km = (1.25 * abs(points[:, None] - points) + apart).round(1)
        self.km, self.minutes = km.tolist(), (1.35 * km + 2.5 * apart).round(1).tolist()
        self.nearest = np.argsort(km, axis=1)[:, 1:6].tolist()

    def _point(self, place, rng):
        if self.kind.get(place) == "terminal":
            return complex(rng.uniform(8, 15), rng.uniform(-5, 5))
        if self.kind.get(place) == "customer":
            return complex(rng.gauss(0, 11), rng.gauss(0, 11))
        return complex(rng.uniform(5, 12), rng.uniform(-8, 8))

    def base_of(self, spec):
        return self.second_base if spec.base else YARD

    def name(self, place):
        return None if place == YARD else self.places[place]["name"]

    def stop_min(self, place, enter, calls):
        at = self.places[place]
        if self.kind.get(place) == "terminal":
            turn = at["turn_times"][_hour(enter) - GATE_HOURS.start]
            return (
                turn["queue_min"] + turn["operation_min"] + at["extra_box_min"] * (len(calls) - 1)
            )
        return sum(
            call.order["via"]["minutes"] if call.action == "via" else at["handling_min"]
            for call in calls
        )


def _hour(minute):
    return int(minute // 60)


def _terminal(number, rng):
    quiet, turn_times = rng.uniform(25, 45), []
    for hour in GATE_HOURS:
        turn = quiet * (1 + 0.4 * math.exp(-(((hour - 11) / 4) ** 2))) * rng.uniform(0.9, 1.1)
        queue, operation = round(0.4 * turn), round(0.6 * turn)
        turn_times.append({"start": 60 * hour, "queue_min": queue, "operation_min": operation})
    return {
        "name": f"Terminal {number}",
        "opens": 60 * GATE_HOURS.start,
        "closes": 60 * GATE_HOURS.stop - 1,
        "extra_box_min": rng.randint(10, 20),
        "turn_times": turn_times,
    }


def _customer(number, rng):
    opens, closes = rng.choice(CUSTOMER_HOURS)
    handling = rng.choice((10, 15, 20))
    return {
        "name": f"Customer {number}",
        "handling_min": handling,
        "opens": opens,
        "closes": closes,
    }


def _full_shift(region, spec, most_boxes, rng):
    """The stops of one truck, which takes on loads until no more fit."""
    start = rng.randrange(int(spec.starts_from) + 30, int(spec.back_by - spec.max_shift_min) + 1)
    calls, stops, failures = [], [], 0
    while most_boxes and failures < TRIES:
        load = _load(region, spec, calls[-1].place if calls else None, most_boxes, rng)
        if longer := _timed(region, spec, start, calls + load):
            calls, stops = calls + load, longer
            most_boxes -= sum(call.action == "collect" for call in load)
        else:
            failures += 1
    return stops


def _load(region, spec, here, most_boxes, rng):
    """The calls of one box, or of two 20 ft boxes that travel together."""
    base = region.base_of(spec)
    origin = base if here is None else here
    if rng.random() > CHAINED:
        origin = rng.choice(region.nearest[origin])
    kind, states = rng.choice(JOURNEYS[region.kind.get(origin, "base")])
    destination = base if kind == "base" else rng.choice(region.of[kind])
    site = rng.choice(region.of["customer"]) if len(states) == 2 else None
    size = min(spec.length_ft, rng.choices((20, 40, 45), (25, 70, 5))[0])
    paired = size == 20 < spec.length_ft and not site and most_boxes > 1 and rng.random() < PAIRED
    orders = []
    for _ in range(1 + paired):
        heaviest = min(24, spec.payload_t / (1 + paired))
        weights = [round(rng.uniform(7, heaviest), 1) if full else EMPTY_T[size] for full in states]
        order = {"origin": region.name(origin), "destination": region.name(destination)}
        order |= {"size": size, "weight_t": weights[0]}
        if site:
            minutes = rng.choice((45, 60, 90))
            order["via"] = {"site": region.name(site), "minutes": minutes, "weight_t": weights[1]}
        if "hazmat" in spec.tags and rng.random() < NEEDS_TAG:
            order["needs"] = ["hazmat"]
        if rng.random() < SKIPPABLE:
            order["skip_cost"] = 25 * rng.randint(5, 24)
        orders.append(order)
    steps = (origin, "collect", states[0]), (site, "via", True), (destination, "drop", states[-1])
    return [
        Call(place, action, order, full)
        for place, action, full in steps
        for order in orders
        if place is not None
    ]


def _timed(region, spec, start, calls):
    """The calls as stops, with breaks, or None if they break a rule.

    A call at the base is two stops: one ends a trip, and the other begins the next.
    """
    base, visits = region.base_of(spec), []
    for place, group in groupby(calls, lambda call: call.place):
        group = list(group)
        if place == base:
            visits.append((base, [call for call in group if call.action == "drop"]))
            group = [call for call in group if call.action == "collect"]
        visits.append((place, group))
    visits = visits[1:] if visits[0][0] == base else [(base, []), *visits]
    visits = visits[:-1] if visits[-1][0] == base else [*visits, (base, [])]

    stops, now, rested, km = [], start, start, 0.0
    for (place, group), (onward, _) in zip(visits, [*visits[1:], visits[-1]], strict=True):
        at, drive = region.places[place], region.minutes[place][onward]
        closes = at.get("closes") or math.inf
        enter = max(now, at.get("opens") or 0)
        if enter > min(closes, now + LONGEST_WAIT_MIN):
            return None
        # No break can come between the return to the base and the unloading.
        unloading = 2 * region.places[base]["handling_min"] * (onward == base)
        duty = enter + region.stop_min(place, enter, group) + drive + unloading - rested
        if duty > spec.break_after_min and onward != place:
            rested = enter = round(now + spec.break_min, 1)
            if enter > closes:
                return None
        stops.append(Stop(place, enter, group))
        now = round(enter + region.stop_min(place, enter, group) + drive, 1)
        km += region.km[place][onward]
        if now - rested > spec.break_after_min:
            return None
    return stops if now - start <= spec.max_shift_min and km <= (spec.max_km or km) else None


def _constrain(region, call, enter, booked, rng):
    """Give a call a window or a held slot that it meets, and count the quota that it takes."""
    hour, (first, last) = _hour(enter), WINDOW_FIELDS[call.action]
    if call.action == "via":
        opens, closes = hour - rng.randrange(2), hour + rng.randint(1, 3)
        call.order["via"] |= {first: 60 * opens, last: 60 * closes}
        return
    if rng.random() < WINDOWED:
        if (call.action == "collect") == (rng.random() < 0.75):
            call.order[first] = 60 * (hour - rng.randrange(4))
        else:
            call.order[last] = 60 * (hour + rng.randint(1, 4))
    if region.kind.get(call.place) == "terminal":
        kind = "empty" if not call.full else "import" if call.action == "collect" else "export"
        call.order[f"{call.action}_type"] = kind
        if rng.random() < HELD:
            call.order[f"{call.action}_slot"] = {"start": 60 * hour, "end": 60 * (hour + 1)}
        else:
            booked.update([(call.place, hour, None), (call.place, hour, kind)])


def _with_quotas(region, place, booked, rng):
    def quota(hour, kind=None):
        return math.ceil(SPARE_QUOTA * booked[place, hour, kind]) + rng.randrange(3)

    periods = [
        {
            "start": 60 * hour,
            "end": 60 * (hour + 1),
            "quota": quota(hour),
            "quota_by_type": {kind: quota(hour, kind) for kind in ("import", "empty")},
        }
        for hour in GATE_HOURS
    ]
    return region.places[place] | {"periods": periods}


def _trips(region, spec, stops):
    trips, at_base = [], True
    for place, enter, calls in stops:
        if place != region.base_of(spec):
            ids = {a: [c.order["id"] for c in calls if c.action == a] for a in WINDOW_FIELDS}
            trips[-1]["stops"].append({"place": region.name(place), "enter": enter, **ids})
            continue
        if at_base:
            trips.append({"start": enter, "stops": []})
        at_base = not at_base
    return trips
