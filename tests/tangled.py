"""Seeded synthetic days around valid plans that the search cannot represent.

Trucks swap one 20 ft box while they carry another. Every road that the plan does not drive is long,
so each box gains from riding through the stops of others.
"""

from itertools import pairwise

import tas
from planted import _Planter, _stops, drawn_features


def tangled_day(seed, trucks=2, boxes=4):
    """A problem and a valid plan, with no quota or truck to spare."""
    tangler = _Tangler(seed, {"origins", *drawn_features(seed)}, spare=0)
    days = [tangler.truck(number, boxes) for number in range(trucks)]
    tangler.shorten_roads(days)
    plan = tas.Plan(trucks=tangler.timed(days))
    problem = tangler.tightened(plan)
    assert tas.check(problem, plan).violations == ()
    return problem, plan


class _Tangler(_Planter):
    def truck(self, number, boxes):
        group, trips = super().truck(number, self.draw.randint(0, 1))
        while group.get("length_ft") != 20 or not trips[0]:
            known = len(self.orders)
            trip = self._swaps(group, 1 if group.get("length_ft") == 20 else boxes)
            stops = _stops([task for task in trip if task[0] != group.get("base")])
            if not any(one.place == other.place and other.drop for one, other in pairwise(stops)):
                return group, [*filter(None, trips), trip]
            del self.orders[known:]
        return group, trips

    def _swaps(self, group, boxes):
        """One trip. Whenever there is room, the truck may collect another box or go on."""
        base, trip, aboard = group.get("base"), [], []
        while True:
            due = [tasks for tasks in aboard if tasks[0][0] != base]
            if boxes and len(aboard) < 2 and (not due or self.draw.random() < 0.8):
                tasks = self._load(group | {"length_ft": 20}, trip[-1][0] if trip else base)
                if tasks[0][0] == base and any(place != base for place, *_ in trip):
                    self.orders.pop()
                    boxes -= self.draw.random() < 0.2
                    continue
                aboard.append(tasks)
                boxes -= 1
            elif due:
                tasks = self.draw.choice(due)
            else:
                return trip + [tasks[0] for tasks in aboard]
            trip.append(tasks.pop(0))
            aboard = list(filter(None, aboard))

    def shorten_roads(self, days):
        index = tas.Problem(**self.values).place_index
        driven = {
            (index[one], index[other])
            for group, trips in days
            for trip in trips
            for one, other in pairwise(
                [group.get("base"), *(t[0] for t in trip), group.get("base")]
            )
        }
        for key in ("distance_km", "travel_min"):
            for a, row in enumerate(self.values[key]):
                row[:] = [far * (0.5 if (a, b) in driven else 9) for b, far in enumerate(row)]
