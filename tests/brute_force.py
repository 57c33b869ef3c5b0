"""The optimum of a tiny day, by trying every load, booking, order and truck.

It builds on the checker's timeline alone, so that it is independent of both solvers.
"""

import functools
import itertools
import math
from collections import Counter

from tas.model.plan import Stop, Trip
from tas.model.stretches import stretches
from tas.model.timeline import Timeline

SLACK = 1e-7


def optimum(problem):
    """The least cost of a valid plan, or None if there is none."""
    left_over, cost = partial_optimum(problem)
    return None if left_over else cost


def partial_optimum(problem, urgent_first=False):
    """The fewest boxes left over, and the least cost with that few.

    With `urgent_first`, each box that cannot wait counts a hundred more.
    """
    boxes = tuple(order for order in problem.orders for _ in range(order.count))
    timeline = Timeline(problem)
    options = functools.cache(lambda load: list(_bookings(timeline, load)))
    trucks_for = functools.cache(lambda windows: _fewest_trucks(problem, windows))
    best = (math.inf, 0.0)

    def extend(waiting, left_over, cost, windows, used):
        nonlocal best
        if (left_over, cost) >= best:
            return
        if not waiting:
            trucks = trucks_for(tuple(sorted(windows)))
            if trucks <= problem.fleet.trucks:
                best = min(best, (left_over, cost + trucks * problem.fleet.fixed_cost))
            return
        first, rest = waiting[0], waiting[1:]
        loads = [((first,), rest)]
        for index, other in enumerate(rest):
            if first.size == other.size == 20 and other not in rest[:index]:
                others = rest[:index] + rest[index + 1 :]
                loads.append(((first, other), others))
                if first.terminal != other.terminal:
                    loads.append(((other, first), others))
        for load, others in loads:
            for price, window, slots in options(load):
                now_used = used + Counter(slots)
                if all(now_used[slot] <= slot[-1] for slot in slots):
                    extend(others, left_over, cost + price, (*windows, window), now_used)
        counts = 1 + 100 * (urgent_first and problem.is_urgent(first))
        extend(rest, left_over + counts, cost, windows, used)

    extend(boxes, 0, 0.0, (), Counter())
    return best


def _bookings(timeline, load):
    """(cost, (earliest start, latest start, minutes), quota slots) of each way to run a load."""
    problem = timeline.problem
    if sum(map(problem.load_share, load)) > 1 + 1e-6:
        return
    groups = [tuple(group) for _, group in itertools.groupby(load, lambda box: box.terminal)]
    places = [timeline.places[group[0].terminal] for group in groups]
    gates = [problem.terminals[place - 1] for place in places]
    for booked in itertools.product(*map(stretches, gates)):
        ready = max(box.ready or 0 for box in load)
        offset, here = problem.yard.loading_min * len(load), 0
        offsets, firsts, lasts, slots = [], [], [], []
        for group, place, gate, stretch in zip(groups, places, gates, booked, strict=True):
            offset += problem.drive_min(here, place)
            dues = [box.due for box in group if box.due is not None]
            offsets.append(offset)
            firsts.append(stretch.first - offset)
            lasts.append(min([stretch.last, *dues]) - offset)
            offset, here = offset + stretch.turn_min, place
            for key in [f"quota_{box.size}" for box in group] + ["quota"] * len(group):
                quota = getattr(gate.periods[stretch.period], key)
                slots.append((place, stretch.period, key, math.inf if quota is None else quota))
        latest = min(lasts)
        if max(ready, firsts[0]) > latest + SLACK or firsts[-1] > lasts[-1] + SLACK:
            continue
        start = min(max(ready, *firsts), latest)
        stops = tuple(
            Stop(group[0].terminal, max(start, first) + offset, tuple(box.id for box in group))
            for group, first, offset in zip(groups, firsts, offsets, strict=True)
        )
        trip = timeline.trip(Trip(start, stops))
        waiting = sum(visit.outside_min for visit in trip.visits) / 60
        cost = trip.litres * problem.litre_price + waiting * problem.prices.waiting_per_h
        yield cost, (start, latest, trip.back - start), slots


def _fewest_trucks(problem, windows):
    @functools.cache
    def fewest(trips):
        if not trips:
            return 0
        best = math.inf
        for size in range(len(trips)):
            for others in itertools.combinations(trips[1:], size):
                day = [windows[index] for index in (trips[0], *others)]
                if any(_fits(problem, order) for order in itertools.permutations(day)):
                    best = min(best, 1 + fewest(tuple(t for t in trips[1:] if t not in others)))
        return best

    return fewest(tuple(range(len(windows))))


def _fits(problem, day):
    start = math.inf
    for _, latest, minutes in reversed(day):
        start = min(latest, start - minutes)
    now = start
    for earliest, latest, minutes in day:
        if max(now, earliest) > latest + SLACK:
            return False
        now = max(now, earliest) + minutes
    shift = problem.fleet.max_shift_min
    return start >= day[0][0] - SLACK and (shift is None or now - start <= shift + SLACK)
