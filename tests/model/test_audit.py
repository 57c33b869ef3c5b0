"""The audit of a timetable says what `check` says of its records."""

import random

import numpy as np
import pytest

import tas
from cases import OPTIONS, case, random_problem
from edge_days import BENDS
from tas.model.audit import audit
from tas.model.plan import Truck, assemble
from tas.search.arrays import Arrays
from tas.search.first_plan import first_plan
from tas.search.plans import trips_of
from tas.search.terms import Terms
from tas.search.timetables import to_timetable

RULES = {
    "start", "ready", "load", "weight", "stop", "arrival", "window", "period", "terminal", "due",
    "shift", "quota_40", "quota_20", "quota", "missing", "surplus", "fleet",
}  # fmt: skip


def first_timetable(problem):
    arrays = Arrays(problem, Terms())
    return to_timetable(arrays, first_plan(arrays, np.random.default_rng(0)))[0]


def agreed_rules(problem, table):
    days = sorted(trips_of(problem, table).values(), key=lambda trips: trips[0].start)
    report = tas.check(problem, assemble(Truck(tuple(trips)) for trips in days))
    found = audit(problem, table)
    assert found == ({broken.rule for broken in report.violations}, report.cost, len(days))
    return found.broken


def corrupted(problem, table, draw):
    """One entry is changed, by much or by about the tolerance."""
    table = table._replace(**{name: getattr(table, name).copy() for name in table._fields[1:]})
    at = draw.randrange(len(table.order))
    by = draw.choice([-1, 1]) * draw.choice([*BENDS, 1.1e-6, 20, 60, 200, 200])
    match draw.choice(["start", "enter", "enter", "order", "place", "opens", "truck"]):
        case "start" | "enter" as name:
            getattr(table, name)[at] += by
        case "order":
            table.order[at] = draw.randrange(len(problem.orders))
        case "place":
            table.place[at] = draw.randint(1, len(problem.terminals))
        case "opens" if at and table.truck[at] == table.truck[at - 1]:
            table.opens[at] = draw.randrange(3)
        case "truck" if table.opens[at] == 2:
            table.truck[at:] += 1
    return table


def test_both_find_the_same_rules_broken_and_the_very_same_cost():
    seen = set()
    for seed in range(60):
        draw = random.Random(seed)
        problem = random_problem(seed, options=OPTIONS if seed % 2 else None)
        table = first_timetable(problem)
        assert agreed_rules(problem, table) <= {"missing"}
        for _ in range(25 * bool(len(table.order))):
            seen |= agreed_rules(problem, corrupted(problem, table, draw))
    assert seen == RULES


@pytest.mark.parametrize("name", ["fan2019", "depot-small", "harbour-200"])
def test_both_pass_the_first_plans_of_the_cases(name):
    problem = case(name)
    assert agreed_rules(problem, first_timetable(problem)) <= {"missing"}


@pytest.mark.parametrize(
    ("name", "value"),
    [("order", -1), ("order", 10**6), ("place", 0), ("place", 99), ("task", 0), ("opens", 0),
     ("truck", 10**6), ("enter", np.nan)],
)  # fmt: skip
def test_what_is_no_plan_of_deliveries_is_refused(name, value):
    problem = case("fan2019")
    table = first_timetable(problem)
    getattr(table, name)[0] = value
    assert audit(problem, table).broken == {"unknown"}
