"""Files that users stored must open, whole, in every later release. Never edit tests/stored/."""

import dataclasses
import json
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


def keys_in(value):
    if isinstance(value, dict):
        return set(value).union(*map(keys_in, value.values()))
    return set().union(*map(keys_in, value)) if isinstance(value, list) else set()


@pytest.mark.parametrize("name", ["problem-2.json", "problem-2.xlsx"])
def test_a_problem_with_every_field_of_version_2(name):
    problem = stored_problem(name)
    written = json.loads((STORED / "problem-2.json").read_text("utf-8"))
    values = problem.to_dict()
    assert problem == stored_problem("problem-2.json")
    assert keys_in(values) == keys_in(written)
    for key in ("format", "time_zone", "yard", "risk", "tables", "detour_factor", "travel_min"):
        assert values[key] == written[key]
    hours = {"starts_from": 360, "back_by": 1080}
    assert values["fleet"]["groups"][1] == written["fleet"]["groups"][1] | hours
    quay, (export, live, *_) = problem.terminals[0], problem.orders
    assert (quay.extra_box_min, quay.grace_min, quay.aliases) == (8, 15, ("SK", "South Quay"))
    assert quay.periods[0].quota_by_type == {"import": 1, "empty": 0}
    assert (export.id, export.due, export.notes) == ("007", 600, {"Customer": "Mill & Co"})
    assert export.drop_slot == tas.HeldSlot(start=420, end=480)
    assert (live.size, live.collect_by, live.deliver_from) == (45, 720, 540)
    assert live.via == tas.Via(site="Bakery", minutes=50, earliest=450, latest=600, weight_t=4.5)


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_plan_of_version_2(ending):
    problem = stored_problem("problem-2.json")
    plan = tas.read_plan(STORED / f"plan-2.{ending}", problem)
    report = tas.check(problem, plan)
    assert plan == tas.read_plan(STORED / "plan-2.json")
    assert (plan.format, plan.margin_min, plan.risk_prices.miss_cost) == ("tas-plan/2", 5, 80)
    assert [(left.order, left.reason) for left in plan.left_over] == [("COLD", "no_fit")]
    assert [broken.order for broken in report.violations] == ["COLD"]
    assert [day.name for day in report.trucks] == ["day 1", "E-7"]
    assert (report.skipped, report.dual_share) == ((("SPARE", 2),), 0.5)
    assert report.cost.total == pytest.approx(812.004667)


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_plan_of_version_2_replanned_from_what_was_left(ending):
    morning = stored_problem("problem-2.json")
    quay, pier = morning.terminals
    problem = morning.replace(
        orders=[order for order in morning.orders if order.id not in ("007", "TANK")],
        terminals=[dataclasses.replace(quay, periods=quay.periods[1:]), pier],
    )
    plan = tas.read_plan(STORED / f"replanned-2.{ending}", problem)
    report = tas.check(problem, plan)
    late, out = plan.trucks
    assert plan == tas.read_plan(STORED / "replanned-2.json")
    assert (plan.now, late.free_at, late.delays, out.out) == (600, 690, (tas.Delay(592, 42),), True)
    assert late.trips[0].stops[2].missed == ("BACK",)
    assert plan.changes.book == (tas.Slot("Pier 4", "BACK", 812, 360, 900, "collect"),)
    assert [notice.name for notice in plan.changes.drivers] == ["day 1"]
    assert [order.id for order in plan.unlisted.done] == ["007", "TANK"]
    assert [broken.order for broken in report.violations] == ["COLD"]
    assert report.cost.total == pytest.approx(871.234667)
