"""Tiny synthetic days of version 2 whose times lie on a grid, and their optimum.

The optimum comes from trying every stop and every minute of the grid. It shares no code with the
search or with `check`, and it knows plans that the search cannot represent.
"""

import functools
import itertools
import math
import random
from collections import Counter, defaultdict
from typing import NamedTuple

import tas
from cases import tiny_values
from planted import drawn_features

STEP, HORIZON = 20, 400
WAITING, ABOARD, WORKED, DONE = range(4)


def grid_day(seed):
    """It may have no valid plan."""
    draw, has = random.Random(seed), set(drawn_features(seed)).__contains__

    def minutes(least, most):
        return STEP * draw.randint(least, most)

    def window(first, last):
        opens = minutes(2, 8)
        ends = {first: opens, last: opens + minutes(1, 8)}
        return {name: time for name, time in ends.items() if has("windows") and draw.random() < 0.3}

    def terminal(name):
        starts = (40, 140, 240)
        periods = [{"start": at, "end": at + 80.001, "quota": draw.randint(1, 2)} for at in starts]
        return {
            "name": name,
            "opens": 40,
            "closes": 320,
            "extra_box_min": STEP * has("extra_box"),
            "periods": [
                period | ({"quota_by_type": {"x": draw.randint(0, 1)}} if has("types") else {})
                for period in periods
            ],
            "turn_times": [
                {"start": at, "queue_min": minutes(0, 1), "operation_min": STEP} for at in starts
            ],
        }

    def order(number):
        places = [None, "Quay", "Pier", *["Shop"] * has("sites")]
        ends = draw.sample(places, 2) if has("origins") else [None, draw.choice(places[1:])]
        size = draw.choice([20, 20, 40] if number < 2 else [40])
        box = {"id": f"B{number}", "origin": ends[0], "destination": ends[1], "size": size}
        box |= window("ready", "collect_by") | window("deliver_from", "due")
        extras = {
            "via": {"via": {"site": "Mill", "minutes": STEP} | window("earliest", "latest")},
            "types": {"collect_type": "x", "drop_type": "x"},
            "skips": {"skip_cost": draw.choice([30, 150])},
            "weights": {"weight_t": draw.randint(5, 20)},
            "size_45": {"size": 45},
            "needs": {"needs": ["other"]},
        }
        for feature, fields in extras.items():
            box |= fields if has(feature) and draw.random() < 0.4 else {}
        for end, place in zip(("collect", "drop"), ends, strict=True):
            if has("held") and place in ("Quay", "Pier") and draw.random() < 0.4:
                start = 40 + 160 * (end == "drop")
                box[f"{end}_slot"] = {"start": start, "end": start + 80.001}
        return box

    fleet = {"trucks": 2, "fixed_cost": draw.choice([0, 60]), "back_by": HORIZON}
    other = {"name": "other", "trucks": 1}
    for feature, record, fields in (
        ("running", fleet, {"cost_per_h": 30, "cost_per_km": 0.3}),
        ("weights", fleet, {"payload_t": 30}),
        ("size_45", fleet, {"length_ft": 45}),
        ("hours", fleet, {"max_shift_min": minutes(9, 14), "starts_from": minutes(0, 3)}),
        ("breaks", fleet, {"break_min": 40, "break_after_min": minutes(5, 8)}),
        ("max_km", fleet, {"max_km": draw.randint(90, 150)}),
        ("groups", other, {"fuel_per_l": 0.4, "length_ft": draw.choice([20, 40])}),
        ("bases", other, {"base": "East"}),
    ):
        record |= fields if has(feature) else {}
    if has("groups") or has("bases") or has("needs"):
        fleet["groups"] = [{"name": "day", "trucks": 2}, other]
    places = range(6)
    return tas.Problem(
        **tiny_values(
            yard={"loading_min": minutes(0, 1)},
            fleet=fleet,
            prices={"waiting_per_h": draw.choice([0, 30])},
            terminals=[terminal("Quay"), terminal("Pier")],
            sites=[
                {"name": name, "handling_min": minutes(0, 1)} for name in ("Shop", "Mill", "East")
            ],
            distance_km=[[(a != b) * draw.randint(10, 30) for b in places] for a in places],
            travel_min=[[(a != b) * STEP for b in places] for a in places],
            orders=[order(number) for number in range(2 if has("breaks") else 3)],
        )
    )


def grid_optimum(problem):
    """The least cost of a valid plan, or None if there is none."""
    days = {name: _Truck(problem, spec).days() for name, spec in problem.specs.items()}

    @functools.cache
    def least(boxes, slots, groups):
        if not boxes:
            return 0.0
        first = min(boxes)
        costs = [math.inf]
        if (skip_cost := problem.orders[first].skip_cost) is not None:
            costs.append(skip_cost + least(boxes - {first}, slots, groups))
        for name, spec in problem.specs.items():
            if groups.count(name) < spec.trucks and len(groups) < problem.fleet.size:
                costs += [
                    cost + least(boxes - done, slots + used, (*groups, name))
                    for (done, used), cost in days[name].items()
                    if first in done and done <= boxes and _within_quotas(slots + used)
                ]
        return min(costs)

    cost = least(frozenset(range(len(problem.orders))), (), ())
    return None if cost == math.inf else cost


def _within_quotas(slots):
    return all(count <= slot[-1] for slot, count in Counter(slots).items())


class _State(NamedTuple):
    """What no rule of this truck asks for stays 0."""

    boxes: tuple[int, ...]
    place: int
    time: int | None  # None before the shift
    on_trip: bool
    began: int = 0
    rested: int = 0
    km: float = 0
    slots: tuple = ()


class _Truck:
    def __init__(self, problem, spec):
        self.problem, self.spec, self.orders = problem, spec, problem.orders

    def days(self):
        """The least cost for each set of boxes that one truck delivers, and the slots it takes."""
        start = _State((WAITING,) * len(self.orders), self.spec.base, None, False)
        layers, days = defaultdict(dict), {}
        layers[0, 0, False][start] = self.spec.fixed_cost
        while layers:
            for state, cost in layers.pop(min(layers)).items():
                if not state.on_trip and state.time is not None:
                    done = frozenset(at for at, box in enumerate(state.boxes) if box == DONE)
                    days[done, state.slots] = min(cost, days.get((done, state.slots), math.inf))
                steps = self._goes_on(state) if state.on_trip else self._starts(state)
                for after, price in steps:
                    if self._is_legal(after):
                        layer = layers[sum(after.boxes), after.time, after.place == self.spec.base]
                        layer[after] = min(cost + price, layer.get(after, math.inf))
        return days

    def _is_legal(self, state):
        spec, aboard = self.spec, self._aboard(state.boxes)
        return (
            state.time <= spec.back_by
            and state.time - state.began <= (spec.max_shift_min or math.inf)
            and state.time - state.rested <= (spec.break_after_min or math.inf)
            and state.km <= (spec.max_km or math.inf)
            and sum(self.orders[at].size for at in aboard) <= spec.length_ft
            and self._share(state.boxes) <= 1 + 1e-9
            and all(spec.tags.issuperset(self.orders[at].needs) for at in aboard)
            and _within_quotas(state.slots)
        )

    def _aboard(self, boxes):
        return [at for at, box in enumerate(boxes) if box in (ABOARD, WORKED)]

    def _share(self, boxes):
        return sum(self.spec.share(self.orders[at]) for at in self._aboard(boxes))

    def _choices(self, boxes, action, place):
        """Each set of boxes on which this action could be done here."""
        ready = [
            at
            for at, order in enumerate(self.orders)
            if boxes[at] == {"collect": WAITING, "via": ABOARD, "drop": WORKED}[action]
            and self.problem.place_index[order.task(action).place] == place
        ]
        return [some for size in range(3) for some in itertools.combinations(ready, size)]

    def _after(self, boxes, action, some):
        def status(at):
            if action == "collect":
                return ABOARD if self.orders[at].via else WORKED
            return WORKED if action == "via" else DONE

        return tuple(status(at) if at in some else box for at, box in enumerate(boxes))

    def _in_time(self, tasks, time):
        return all((task.first or 0) <= time <= (task.last or math.inf) for task in tasks)

    def _works(self, state, arrive, begin, idle, live=0):
        """Wait from `arrive` to `begin` and then work. Returns the state and the cost, or None."""
        spec, end = self.spec, begin + idle + live
        if arrive - state.rested > (spec.break_after_min or math.inf):
            return None
        rests = spec.break_min and begin - arrive >= spec.break_min
        cost = (
            end - state.time
        ) * spec.cost_per_h + idle * spec.fuel_idle_l_per_h * spec.litre_price
        return state._replace(time=end, rested=begin if rests else state.rested), cost / 60

    def _drives(self, state, there):
        spec, km = self.spec, self.problem.distance_km[state.place][there]
        litres = spec.litres(km, km * self._share(state.boxes), 0)
        after = state._replace(place=there, km=state.km + km * bool(spec.max_km))
        arrive = state.time + int(self.problem.drive_min(state.place, there))
        return after, arrive, litres * spec.litre_price + km * spec.cost_per_km

    def _starts(self, state):
        spec, handling = self.spec, int(self.problem.places[self.spec.base].handling_min)
        for some in self._choices(state.boxes, "collect", spec.base):
            for start in range(int(state.time or spec.starts_from or 0), HORIZON, STEP):
                before = state
                if state.time is None:
                    began, rested = start * bool(spec.max_shift_min), start * bool(spec.break_min)
                    before = state._replace(time=start, began=began, rested=rested)
                if self._in_time([self.orders[at].task("collect") for at in some], start):
                    loaded = before._replace(boxes=self._after(state.boxes, "collect", some))
                    after, cost = self._works(loaded, before.time, start, handling * len(some))
                    if self._is_legal(after):
                        for stopped, price in self._stops(after._replace(on_trip=True)):
                            yield stopped, cost + price

    def _goes_on(self, state):
        yield from self._stops(state)
        aboard, base = tuple(self._aboard(state.boxes)), self.spec.base
        if aboard in self._choices(state.boxes, "drop", base):
            back, arrive, driving = self._drives(state, base)
            tasks = [self.orders[at].task("drop") for at in aboard]
            begin = int(max([arrive, *(task.first or 0 for task in tasks)]))
            back = back._replace(boxes=self._after(state.boxes, "drop", aboard), on_trip=False)
            handling = int(self.problem.places[base].handling_min) * len(aboard)
            if self._in_time(tasks, begin) and (done := self._works(back, arrive, begin, handling)):
                yield done[0], driving + done[1]

    def _stops(self, state):
        for there in set(range(len(self.problem.places))) - {self.spec.base}:
            for drop in self._choices(state.boxes, "drop", there):
                dropped = self._after(state.boxes, "drop", drop)
                for via in self._choices(dropped, "via", there):
                    worked = self._after(dropped, "via", via)
                    for collect in self._choices(worked, "collect", there):
                        jobs = {"drop": drop, "via": via, "collect": collect}
                        if (drop or via or collect) and not (drop and there == state.place):
                            boxes = self._after(worked, "collect", collect)
                            yield from self._entries(state, there, jobs, boxes)

    def _entries(self, state, there, jobs, boxes):
        moved, arrive, driving = self._drives(state, there)
        place, handled = self.problem.places[there], len(jobs["drop"] + jobs["collect"])
        tasks = [self.orders[at].task(action) for action, some in jobs.items() for at in some]
        live = int(sum(self.orders[at].via.minutes for at in jobs["via"]))
        for enter in range(
            max(arrive, int(place.opens or 0)), int(place.closes or HORIZON) + 1, STEP
        ):
            if isinstance(place, tas.Terminal):
                turn = place.turn_time_at(enter)
                idle = turn.queue_min + turn.operation_min + place.extra_box_min * (handled - 1)
                slots = _slots(place, tasks, enter)
            else:
                idle, slots = place.handling_min * handled, []
            done = self._works(moved._replace(boxes=boxes), arrive, enter, int(idle), live)
            if done and slots is not None and self._in_time(tasks, enter):
                waiting = (enter - arrive) / 60 * self.problem.prices.waiting_per_h
                after = done[0]._replace(slots=tuple(sorted((*state.slots, *slots))))
                yield after, driving + done[1] + waiting


def _slots(terminal, tasks, enter):
    """Each ends with its quota. None if a box has no appointment at this time."""
    period = next((one for one in terminal.periods if one.start <= enter < one.end), None)
    slots = []
    for task in tasks:
        if task.held is not None:
            if not task.held.start <= enter < task.held.end:
                return None
        elif period is None:
            return None
        else:
            slots.append((terminal.name, period.start, "", period.quota))
            if task.type in (period.quota_by_type or {}):
                slots.append((terminal.name, period.start, "x", period.quota_by_type["x"]))
    return slots
