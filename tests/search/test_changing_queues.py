"""A box is booked although the queues change too fast to guess its start from any one hour."""

import random

import pytest

import tas
from cases import terminal, tiny

DRIVE = 30


def one_box(quay, pier, order, **fleet):
    return tiny(
        format="tas-problem/2",
        terminals=[quay, pier],
        sites=[{"name": "Works", "handling_min": 0}],
        distance_km=[[DRIVE * (here != there) for there in range(4)] for here in range(4)],
        orders=[{"id": "A", "size": 40, "origin": "Quay", "terminal": "Pier", **order}],
        fleet=fleet,
    )


def gate(name, turns):
    hours = [
        {"start": 60 * hour, "queue_min": turn - 10, "operation_min": 10}
        for hour, turn in enumerate(turns)
    ]
    return terminal(name, closes=1200) | {"turn_times": hours}


def test_a_box_that_must_be_collected_before_the_queue_grows():
    # At the morning's turn time it could be collected until 260, but from 240 that is too late.
    order = {"via": {"site": "Works", "minutes": 200, "latest": 300}, "deliver_from": 560}
    problem = one_box(gate("Quay", [10, 10, 10, 10, 70]), gate("Pier", [10]), order)
    assert tas.solve(problem).plan.trucks[0].trips[0].stops[0].enter < 240


@pytest.mark.parametrize("seed", range(100))
def test_windows_and_a_shift_drawn_around_one_trip(seed):
    draw = random.Random(seed)
    quay, pier = ([draw.choice([10, 20, 40, 100, 160]) for _ in range(20)] for _ in range(2))
    enter = draw.uniform(40, 500)
    now, order = enter + quay[int(enter // 60)] + DRIVE, {}
    if draw.random() < 0.6:
        now, minutes = now + draw.choice([0, 0, 40]), draw.choice([5, 20, 200])
        window = {"earliest": max(now - draw.choice([0, 30, 600]), 0), "latest": now + 1}
        order["via"] = {"site": "Works", "minutes": minutes, **window}
        now += minutes + DRIVE
    now += draw.choice([0, 0, 60])
    order |= {"deliver_from": max(now - draw.choice([0, 20, 600]), 0), "due": now + 1}
    shift = now + pier[int(now // 60)] + 2 * DRIVE - enter + draw.choice([1, 60, 900])
    problem = one_box(gate("Quay", quay), gate("Pier", pier), order, max_shift_min=shift)
    result = tas.solve(problem, threads=1, on_progress=lambda now: not now.left_over)
    assert result.trucks == 1
