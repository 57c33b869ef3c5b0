"""Seeded synthetic days of version 2, each drawn around a valid plan."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import groupby

import tas
from cases import tiny_values
from tas.model.timeline import Timeline

FEATURES = (
    "origins", "sites", "via", "windows", "extra_box", "types", "held", "skips", "running",
    "weights", "size_45", "groups", "bases", "needs", "hours", "breaks", "max_km",
)  # fmt: skip
STAGES = ("drop", "via", "collect")  # the order of a stop's work


def drawn_features(seed):
    """Each feature alone, all together, then random mixes."""
    fixed = [*((feature,) for feature in FEATURES), FEATURES]
    if seed % 40 < len(fixed):
        return fixed[seed % 40]
    draw = random.Random(seed)
    return tuple(feature for feature in FEATURES if draw.random() < 0.6)


def planted_day(seed, trucks=3, loads=3, features=None, spare=1):
    """A problem and a valid plan. No quota or group has more than `spare` beyond the plan's."""
    planter = _Planter(seed, drawn_features(seed) if features is None else features, spare)
    days = [planter.truck(number, loads) for number in range(trucks)]
    plan = tas.Plan(trucks=planter.timed(days))
    problem = planter.tightened(plan)
    assert tas.check(problem, plan).violations == ()
    return problem, plan


class _Planter:
    def __init__(self, seed, features, spare):
        self.draw, self.has, self.spare = random.Random(seed), set(features).__contains__, spare
        draw, has = self.draw, self.has
        self.gates = [f"T{n}" for n in range(draw.randint(1, 3))]
        self.customers = [f"C{n}" for n in range(3 * (has("sites") or has("via")))]
        sites = [{"name": name, "handling_min": draw.choice([0, 12])} for name in self.customers]
        sites += [{"name": "East", "handling_min": 7}] * has("bases")
        self.orders = []
        self.values = tiny_values(
            yard={"name": draw.choice([None, "Yard"]), "loading_min": draw.choice([0, 6])},
            fleet=self._fleet(),
            prices={"waiting_per_h": draw.choice([0, 30, 120])},
            terminals=[self._terminal(name) for name in self.gates],
            sites=sites,
            orders=self.orders,
        )
        places = range(1 + len(self.gates) + len(sites))
        for key in ("distance_km", "travel_min"):
            self.values[key] = [
                [(a != b) * draw.randint(80, 400) / 10 for b in places] for a in places
            ]

    def _fleet(self):
        draw, has = self.draw, self.has
        fleet = {
            "fixed_cost": draw.choice([0, 40, 300]),
            "payload_t": 30 if has("weights") else None,
        }
        if has("running"):
            fleet |= {"cost_per_h": draw.choice([0, 30]), "cost_per_km": draw.choice([0.1, 0.6])}
        if has("size_45"):
            fleet["length_ft"] = 45
        if has("breaks"):
            fleet |= {"break_min": 30, "break_after_min": 10**6}
        groups = []
        if has("groups"):
            groups.append({"name": "short", "length_ft": 20, "fixed_cost": 25, "payload_t": 24})
            groups.append({"name": "battery", "fuel_per_l": 0.3, "fuel_full_l_per_km": 1.6})
        if has("bases"):
            groups.append({"name": "east", "base": "East"})
        if has("needs"):
            groups.append({"name": "careful", "tags": ["hazmat"], "cost_per_km": 0.2})
        if groups:
            draw.shuffle(groups := [*groups, {"name": "day"}])
            fleet |= {"groups": [group | {"trucks": 1} for group in groups], "trucks": None}
        return fleet

    def _terminal(self, name):
        draw = self.draw
        return {
            "name": name,
            "opens": 60,
            "closes": 2400,
            "extra_box_min": draw.choice([4, 15]) * self.has("extra_box"),
            "periods": [{"start": at, "end": at + 90} for at in range(0, 2430, 90)],
            "turn_times": [
                {"start": at, "queue_min": draw.randint(0, 250) / 10, "operation_min": 8}
                for at in range(0, 1400, 200)
            ],
        }

    def truck(self, number, loads):
        """A truck's group and its trips, each a list of (place, action, box)."""
        groups = self.values["fleet"].get("groups")
        group = groups[number % len(groups)] if groups else {}
        base, trips = group.get("base"), [[]]
        for _ in range(loads):
            here = trips[-1][-1][0] if trips[-1] else base
            tasks = self._load(group, here)
            if trips[-1] and (base in (here, tasks[0][0]) or self.draw.random() < 0.2):
                trips.append([])
            trips[-1] += tasks
        return group, trips

    def _load(self, group, here):
        draw, has, base = self.draw, self.has, group.get("base")
        sizes = draw.choice([[40], [40], [20], [20, 20], [45 if has("size_45") else 40]])
        away = self.gates + self.customers * has("sites") + [None] * bool(base)
        origin = draw.choice([base, here, here, draw.choice(away)]) if has("origins") else None
        boxes = []
        for size in [20] if group.get("length_ft") == 20 else sizes:
            order = {"id": f"B{len(self.orders)}", "origin": origin, "size": size}
            ends = [*away, base] if has("origins") else away
            order["destination"] = draw.choice([end for end in ends if end != origin] or [base])
            if has("via") and draw.random() < 0.4:
                site = draw.choice([c for c in self.customers if c != order["destination"]])
                order["via"] = {"site": site, "minutes": draw.choice([0, 25, 60])}
                if has("weights") and draw.random() < 0.7:
                    order["via"]["weight_t"] = draw.randint(20, 115) / 10 * (size // 20)
            if has("weights") and draw.random() < 0.8:
                order["weight_t"] = draw.randint(20, 115) / 10 * (size // 20)
            if has("types"):
                order |= {f"{end}_type": draw.choice("xyz") for end in ("collect", "drop")}
            if has("needs") and draw.random() < 0.4:
                order["needs"] = [draw.choice([*group.get("tags", ()), group["name"]])]
            if has("skips") and draw.random() < 0.4:
                order["skip_cost"] = draw.choice([5, 60, 400])
            self.orders.append(order)
            boxes.append(order)
        worked = sorted((box for box in boxes if "via" in box), key=lambda box: box["via"]["site"])
        tasks = [(origin, "collect", box["id"]) for box in boxes]
        tasks += [(box["via"]["site"], "via", box["id"]) for box in worked]
        by_end = sorted(boxes, key=lambda box: box["destination"] == base)
        drops = [(box["destination"], "drop", box["id"]) for box in by_end]
        if drops[0][0] == tasks[-1][0]:  # no stop may drop just after another at its place
            del self.orders[-len(boxes) :]
            return self._load(group, here)
        return tasks + drops

    def timed(self, days):
        timeline = Timeline(tas.Problem(**self.values))
        trucks = []
        for group, trips in days:
            now, timed = self.draw.randint(60, 400), []
            for tasks in trips:
                stops = _stops([task for task in tasks if task[0] != group.get("base")])
                for at, stop in enumerate(stops):
                    visit = timeline.trip(tas.Trip(now, stops), group.get("name")).visits[at]
                    stops[at] = replace(stop, enter=visit.arrive + self._wait())
                timed.append(tas.Trip(now, tuple(stops)))
                now = timeline.trip(timed[-1], group.get("name")).end + self._wait()
            trucks.append(tas.Truck(tuple(timed), group=group.get("name")))
        return trucks

    def _wait(self):
        return self.draw.choice([0, 0, 0, 11, 30 * self.has("breaks")])

    def tightened(self, plan):
        days = tas.check(tas.Problem(**self.values), plan).trucks
        orders, used, entries = {order["id"]: order for order in self.orders}, Counter(), {}
        for trip in (trip for day in days for trip in day.trips):
            for boxes, action, time in (
                (trip.loaded, "collect", trip.start),
                (trip.unloaded, "drop", trip.unload),
            ):
                for box in boxes:
                    self._narrow(orders[box.id], action, time)
            for visit in trip.visits:
                entries.setdefault(visit.place.name, []).append(visit.enter)
                for box, task, _ in visit.jobs():
                    self._narrow(orders[box.id], task.action, visit.enter)
                    if visit.period and self.has("held") and self.draw.random() < 0.3:
                        start = max(0, math.floor(visit.enter) - self.draw.randint(0, 50))
                        orders[box.id][f"{task.action}_slot"] = {"start": start, "end": start + 60}
                    elif visit.period:
                        for key in ("quota", f"quota_{min(box.size, 40)}", task.type):
                            used[visit.place.name, visit.period.start, key] += 1
        for site in self.values["sites"]:
            if site["name"] != "East" and site["name"] in entries and self.has("windows"):
                times = entries[site["name"]]
                site |= {
                    "opens": max(0, min(times) - self._slack()),
                    "closes": max(times) + self._slack(),
                }
        self._set_quotas(used)
        self._limit_trucks(days)
        return tas.Problem(**self.values)

    def _slack(self):
        return self.draw.choice([0, 20, 90]) if self.spare == 0 else self.draw.randint(5, 120)

    def _narrow(self, order, action, time):
        names = {
            "collect": "ready collect_by",
            "via": "earliest latest",
            "drop": "deliver_from due",
        }
        record = order["via"] if action == "via" else order
        for name, sign in zip(names[action].split(), (-1, 1), strict=True):
            if self.has("windows") and self.draw.random() < 0.35:
                record[name] = max(0, time + sign * self._slack())

    def _set_quotas(self, used):
        for terminal in self.values["terminals"]:
            for period in terminal["periods"]:
                counts = {
                    key: used[terminal["name"], period["start"], key]
                    + self.draw.randint(0, self.spare)
                    for key in ("quota", self.draw.choice(["quota_20", "quota_40"]), "x", "y")
                }
                period |= {key: count for key, count in counts.items() if "quota" in key}
                if self.has("types"):
                    period["quota_by_type"] = {key: counts[key] for key in "xy"}
            if self.has("held"):  # a held slot needs no period
                terminal["periods"] = [period for period in terminal["periods"] if period["quota"]]

    def _limit_trucks(self, days):
        fleet = self.values["fleet"]
        for group in fleet.get("groups") or [fleet]:
            own = [day for day in days if day.group == group.get("name")]
            group["trucks"] = len(own) + self.draw.randint(0, self.spare)
            if not own:
                continue
            if self.has("hours"):
                shift = max(day.last_return - day.first_start for day in own)
                group["max_shift_min"] = shift + self._slack()
                group["starts_from"] = max(0, min(day.first_start for day in own) - self._slack())
                group["back_by"] = max(day.last_return for day in own) + self._slack()
            if self.has("breaks"):
                group["break_after_min"] = max(map(_longest_duty, own)) + self._slack() / 4
            if self.has("max_km"):
                group["max_km"] = max(day.km for day in own) + self._slack() / 4
        if fleet.get("groups") and self.draw.random() < 0.5:
            fleet["trucks"] = len(days)


def _stops(tasks):
    """Tasks in a row at one place share a stop, as far as the order of a stop's work allows."""
    stops = []
    for place, same in groupby(tasks, key=lambda task: task[0]):
        stage = len(STAGES)
        for _, action, box in same:
            if STAGES.index(action) < stage:
                stops.append(tas.Stop(place=place, enter=0.0))
            stage = STAGES.index(action)
            stops[-1] = replace(stops[-1], **{action: (*getattr(stops[-1], action), box)})
    return stops


def _longest_duty(day):
    times = [day.first_start, *(time for rest in day.breaks for time in rest), day.last_return]
    return max(end - start for start, end in zip(times[::2], times[1::2], strict=True))
