"""What the decoders give before any search."""

import pytest

import tas
from cases import case, terminal, tiny


def stops_of(result):
    trips = (trip for truck in result.plan.trucks for trip in truck.trips)
    return sorted(sorted(stop.place for stop in trip.stops) for trip in trips)


def lone_twenties(terminals, km):
    orders = [{"id": gate["name"], "terminal": gate["name"], "size": 20} for gate in terminals]
    return tiny(terminals=terminals, distance_km=km, orders=orders)


@pytest.mark.parametrize("seed", range(4))
def test_lone_boxes_are_matched_for_the_most_saving_in_all(seed):
    # B and C are the nearest two, but pairing them would leave A and D alone.
    km = [
        [0, 30, 30, 30, 30],
        [30, 0, 10, 60, 60],
        [30, 10, 0, 5, 60],
        [30, 60, 5, 0, 10],
        [30, 60, 60, 10, 0],
    ]
    problem = lone_twenties([terminal(name) for name in "ABCD"], km)
    assert stops_of(tas.solve(problem, generations=0, seed=seed)) == [["A", "B"], ["C", "D"]]


def test_lone_boxes_whose_gates_are_open_hours_apart_stay_alone():
    gates = [terminal("A", closes=100), terminal("B", opens=500)]
    problem = lone_twenties(gates, [[0, 30, 30], [30, 0, 10], [30, 10, 0]])
    assert stops_of(tas.solve(problem, generations=0)) == [["A"], ["B"]]


@pytest.mark.parametrize(("name", "planted"), [("shuttle-large", 200), ("open-large", 200)])
def test_a_linked_days_first_plan_has_full_days(name, planted):
    assert tas.solve(case(name), generations=0).trucks <= 1.06 * planted
