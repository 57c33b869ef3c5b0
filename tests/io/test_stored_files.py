"""Files that users stored must open, whole, in every later release. Never edit tests/stored/."""

import shutil
from pathlib import Path

import pytest

import tas
from tas.studies.sweep_runs import Checkpoint

STORED = Path(__file__).parents[1] / "stored"
COST = 483.9000


def stored_problem(name="problem-1.json"):
    return tas.read(STORED / name)


@pytest.mark.parametrize("name", ["problem-1.json", "problem-1.xlsx"])
def test_a_problem_with_every_field(name):
    problem = stored_problem(name)
    quay, order = problem.terminals[0], problem.orders[0]
    assert problem == stored_problem()
    assert (str(problem.date), problem.yard.name, problem.prices.currency) == (
        "2026-03-02",
        "Yard",
        "EUR",
    )
    assert (problem.fleet.payload_t, problem.fleet.max_shift_min, problem.boxes) == (30, 600, 7)
    assert (quay.name, quay.closes, problem.travel_min[1][2]) == ("Südkai", 1530, 12)
    assert [(p.quota_40, p.quota_20, p.quota) for p in quay.periods] == [(2, 2, 3), (None,) * 3]
    assert (order.id, order.ready, order.due, order.weight_t) == ("007", 360, 600, 12.5)


@pytest.mark.parametrize("name", ["plan-1.json", "plan-1.csv", "plan-1.xlsx"])
def test_a_partial_plan(name):
    problem = stored_problem()
    plan = tas.read_plan(STORED / name, problem)
    report = tas.check(problem, plan)
    assert plan == tas.read_plan(STORED / "plan-1.json")
    assert [(left.order, left.reason, left.impossible) for left in plan.left_over] == [
        ("HEAVY", "too_heavy", True)
    ]
    assert [broken.order for broken in report.violations] == ["HEAVY"]
    assert report.cost.total == pytest.approx(COST)


def test_a_replanned_plan():
    plan = tas.read_plan(STORED / "replanned-1.json")
    report = tas.check(stored_problem().replace(yard={"loading_min": 6}), plan)
    assert (plan.now, plan.trucks[0].free_at, plan.trucks[1].out) == (420, 500, True)
    assert plan.trucks[0].trips[0].stops[0].missed == ("007",)
    assert "007" in [slot.order for slot in plan.changes.book]
    assert [fact.rule for fact in report.facts] == ["arrival"] * len(plan.facts) != []
    assert [broken.order for broken in report.violations] == ["HEAVY"]


def test_a_sweeps_checkpoint(tmp_path):
    runs = Checkpoint(shutil.copy(STORED / "sweep-runs-1.jsonl", tmp_path)).runs
    assert [(run.cost, run.left_over) for run in runs.values()] == [(pytest.approx(COST), 1)]
