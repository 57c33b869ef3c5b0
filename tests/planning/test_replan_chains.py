"""Seeded chains of replans on synthetic days that draw every field."""

import random
from collections import Counter
from dataclasses import replace

import pytest

import tas
from planted import planted_day
from tas.model.day_rules import delivered_boxes
from tas.model.deliveries import broken_rules
from tas.model.timeline import truck_names

pytestmark = pytest.mark.filterwarnings("ignore::tas.InputWarning")
QUICK = {"generations": 2, "threads": 1, "parameters": tas.Parameters(population=2)}
CALM = {"drive_spread": 0, "turn_spread": 0, "hour_spread": 0}
# No choice of what to keep can avoid these, for boxes that are on board a late truck.
OF_LATENESS = {
    "due", "latest", "window", "period", "held_slot", "quota", "quota_20", "quota_40",
    "quota_by_type", "shift", "back_by", "break",
}  # fmt: skip


def stops_of(plan, now):
    """Each stop of the trips that have begun, with its truck's number."""
    return [
        (number, stop)
        for number, truck in enumerate(plan.trucks, 1)
        for trip in truck.trips
        if trip.began_before(now)
        for stop in trip.stops
    ]


def drawn_events(draw, problem, plan, now):
    names = truck_names(problem, plan.trucks)
    missed = {name for _, stop in stops_of(plan, now) for name in stop.missed}
    handled = [
        (name, number, end)
        for number, stop in stops_of(plan, now)
        for end in ("collect", "drop")
        for name in getattr(stop, end)
        if abs(stop.enter - now) < 120 and name not in missed
    ]
    events = [
        {"late": {draw.choice(names): draw.choice([5, 40, 200])}},
        {"out": [draw.choice(names)]},
        {"missed": draw.sample(handled, len(handled[:1]))},
    ]
    return {key: value for event in events if draw.random() < 0.5 for key, value in event.items()}


def disturbed(draw, problem, step):
    orders, gates = list(problem.orders), list(problem.terminals)
    at = draw.randrange(len(orders))
    match draw.randrange(4):
        case 0:
            del orders[at]
        case 1:
            orders.append(replace(orders[at], id=f"N{step}"))
        case 2:
            orders[at] = replace(orders[at], count=orders[at].count + 2)
        case _:
            gates[0] = replace(gates[0], periods=gates[0].periods[::2])
    return problem.replace(orders=orders, terminals=gates)


def chain(seed, changing):
    draw, (problem, plan), now = random.Random(seed), planted_day(seed, loads=4, spare=2), 100
    for step in range(4):
        now += draw.randint(0, 160)
        problem = disturbed(draw, problem, step) if changing else problem
        events = drawn_events(draw, problem, plan, now)
        result = tas.replan(problem, plan, now=now, partial=True, **events, **QUICK)
        yield problem, plan, result, events
        plan = tas.Plan.from_dict(result.plan.to_dict())


@pytest.mark.parametrize("seed", range(40))
def test_chains_lose_no_box_and_keep_the_past(seed):
    changing, was_late = seed % 2 == seed // 18 % 2, False
    for problem, old, result, events in chain(seed, changing):
        plan, now = tas.Plan.from_dict(result.plan.to_dict()), result.plan.now
        assert tas.check(problem, plan) == result.report
        assert not broken_rules(result)
        accounted = delivered_boxes(result.report.trucks) + Counter(dict(result.report.skipped))
        accounted.update({left.order: left.count for left in plan.left_over})
        assert all(accounted[order.id] == order.count for order in problem.orders)

        names = truck_names(problem, old.trucks)
        assert truck_names(problem, plan.trucks)[: len(names)] == names
        if not events.get("missed"):
            before, after = (
                [(n, s) for n, s in stops_of(one, now) if s.enter < now - 1e-6]
                for one in (old, plan)
            )
            assert before == after
        was_late |= "late" in events
        if not changing:
            excusable = (
                {"max_km", "stop", "arrival", "load", "weight"}
                if any(stop.missed for _, stop in stops_of(plan, now))
                else set()
            )
            excusable |= OF_LATENESS if was_late or excusable else set()
            assert {fact.rule for fact in plan.facts} <= excusable

        calm = tas.simulate(problem, result, runs=1, **CALM)
        assert calm.mean_cost == result.cost.total
        assert all(stop.mean_enter == stop.enter for stop in calm.stops)


@pytest.mark.parametrize("seed", range(40))
def test_without_an_event_only_a_change_that_pays_is_made(seed):
    problem, plan = planted_day(seed)
    now = random.Random(seed).randint(0, 600)
    dear = tas.replan(problem, plan, now=now, slot_change_cost=1e5, truck_change_cost=1e5, **QUICK)
    assert dear.changes.cancel == dear.changes.book == ()
    assert stops_of(dear.plan, now) == stops_of(plan, now)
    assert dear.cost.total <= tas.check(problem, plan).cost.total
    assert dear.report.ok
    assert not dear.plan.facts
