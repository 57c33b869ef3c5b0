"""A synthetic day of version 2 and its plan, small enough to time and price by hand.

A kilometre takes a minute. The one trip loads EXP at 60, reaches the Quay at 95 and enters at 100,
leaves at 114, works at the Bakery from 134 to 174, enters the Pier at 194 and the Quay at 214, and
unloads BACK in the yard from 254 to 259.
"""

import copy

from cases import terminal, tiny_values


def hand_day(changes=None):
    """The values of the problem and of its plan. A change's key is a path, as in "IMP.via.site"."""
    quay, pier = terminal("Quay") | {"extra_box_min": 4}, terminal("Pier")
    bakery, east = {"name": "Bakery", "handling_min": 12}, {"name": "East", "handling_min": 7}
    live = {"site": "Bakery", "minutes": 40}
    orders = [
        {"id": "EXP", "destination": "Quay", "size": 40},
        {"id": "IMP", "origin": "Quay", "destination": "Pier", "size": 40, "via": live},
        {"id": "BACK", "origin": "Quay", "size": 40},
    ]
    groups = [{"name": "day", "trucks": 2}, {"name": "east", "trucks": 1, "base": "East"}]
    problem = tiny_values(
        format="tas-problem/2",
        fleet={"trucks": None, "groups": groups},
        terminals=[quay, pier],
        sites=[bakery, east],
        distance_km=[
            [0, 30, 30, 15, 25],
            [30, 0, 10, 20, 25],
            [30, 10, 0, 20, 25],
            [15, 20, 20, 0, 25],
            [25, 25, 25, 25, 0],
        ],
        orders=orders,
    )
    stops = [
        {"place": "Quay", "enter": 100, "drop": ["EXP"], "collect": ["IMP"]},
        {"place": "Bakery", "enter": 134, "via": ["IMP"]},
        {"place": "Pier", "enter": 194, "drop": ["IMP"]},
        {"place": "Quay", "enter": 214, "collect": ["BACK"]},
    ]
    trips = [{"start": 60, "stops": stops}]
    plan = {"format": "tas-plan/2", "trucks": [{"group": "day", "trips": trips}]}

    named = problem | {"trucks": plan["trucks"], "trips": trips, "stops": stops}
    named |= {part["name"]: part for part in (quay, pier, bakery, east, *groups)}
    named |= {order["id"]: order for order in orders}
    for path, value in copy.deepcopy(changes or {}).items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        part = named if steps else problem
        for step in steps:
            part = part[step]
        if isinstance(part, list):
            part[last : last + 1] = [] if value is None else [value]
        else:
            part[last] = value
    return problem, plan
