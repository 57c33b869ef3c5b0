"""Replans from tables that list only the boxes still to move and the slots still open."""

import random
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

import tas
from cases import random_problem, save, terminal, tiny, tiny_values
from planted import planted_day
from tas.cli.main import main
from tas.model.deliveries import deliveries
from tas.model.plan import amended
from tas.planning.replanning.bookings import bookings, visits_of, with_slots
from tas.planning.result import Result

QUICK = {"generations": 2, "threads": 1, "parameters": tas.Parameters(population=2)}
DEAR = {"slot_change_cost": 1e5, "truck_change_cost": 1e5}
TABLES = {
    "two.csv": "Container,Size,Terminal\nA,40,Quay\nB,40,Quay\n",
    "left.csv": "Container,Size,Terminal\nB,40,Quay\n",
    "morning.csv": "Terminal,From,To,Open slots\n"
    "Quay,08:00,09:00,1\nQuay,13:00,13:20,1\nQuay,17:00,18:00,1\n",
    "noon.csv": "Terminal,From,To,Open slots\nQuay,17:00,18:00,1\n",
    "plan.csv": "Truck,Trip,Container,Terminal,Load,Gate\n"
    "1,1,A,Quay,07:25,08:00\n1,2,B,Quay,12:25,13:00\n",
}
MORNING = "--orders two.csv --periods morning.csv"
NOON = "--orders left.csv --periods noon.csv"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    gates = [terminal(name, closes=1320) for name in ("Quay", "Pier")]
    save(tmp_path / "site.json", tiny_values(terminals=gates, orders=[]))
    for name, text in TABLES.items():
        Path(name).write_text(text)

    def command(name, arguments, code=0):
        assert main([name, "site.json", *arguments.split()]) == code
        return "".join(capsys.readouterr())

    return command


def test_noon_tables_keep_a_good_booking(run):
    said = run("replan", f"plan.csv {NOON} --now 11:00 --output new.csv")
    assert "Nothing to change" in said
    assert "read as the boxes still to move" in said
    assert "the period is assumed for 1 booked visit" in said
    assert "warning" not in said
    for tables in (NOON, MORNING):
        assert "The plan is valid" in run("check", f"new.csv {tables}")
    assert "NOT VALID" not in run("report", f"new.csv {NOON}")
    assert "1 stop" in run("simulate", f"new.csv {NOON} --runs 5")


@pytest.mark.parametrize(
    ("tables", "rebooked"),
    [
        (MORNING, False),
        (f"{NOON} --whole-day", True),
        ("--orders two.csv --periods noon.csv", True),
        ("--orders left.csv --periods morning.csv", False),
    ],
)
def test_other_tables_are_the_whole_day(run, tables, rebooked):
    said = run("replan", f"plan.csv {tables} --now 11:00")
    assert "read as the whole day" in said
    assert ("Cancel 1 slot" in said) == rebooked


def test_a_delivered_box_that_is_still_listed_does_not_go_twice(run):
    arguments = "plan.csv --orders two.csv --periods noon.csv --now 11:00 --remaining"
    said = run("replan", arguments)
    assert "Nothing to change" in said
    assert "warning: the orders still list 'A'" in said
    assert "still list 'A'" in run("replan", f"{arguments} --strict", code=2)


def test_a_missed_box_is_one_still_to_move(run):
    said = run(
        "replan", "plan.csv --orders two.csv --periods noon.csv --now 11:00 --missed A --remaining"
    )
    assert "Book 1 slot:\n  Quay 17:00 to 18:00: A" in said
    assert "warning" not in said
    said = run("replan", f"plan.csv {NOON} --now 11:00 --missed A --remaining")
    assert "warning: the orders lack 'A'" in said


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_saved_plan_knows_its_periods(run, ending):
    run("report", f"plan.csv {MORNING} --output saved.{ending}")
    for late, rebooked in ((15, False), (25, True)):
        said = run(
            "replan", f"saved.{ending} {NOON} --now 11:00 --late 1={late} --slot-change-cost 1"
        )
        assert ("Cancel 1 slot:\n  Quay 13:00 to 13:20: B" in said) == rebooked
        assert "period is assumed" not in said


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_table_keeps_a_truck_that_is_out(run, ending):
    run("replan", f"plan.csv {MORNING} --now 11:00 --out 1 --output out.{ending}")
    said = run("replan", f"out.{ending} {MORNING} --now 11:30 --late 2=120")
    assert "truck 3: takes B" in said


def day_of(count, periods):
    orders = [{"id": "A", "terminal": "Quay", "size": 40, "count": count}]
    return tiny(orders=orders, terminals=[terminal(periods=periods), terminal("Pier")])


def shuttle(trips):
    stops = [[{"terminal": "Quay", "enter": 75 * n + 35, "orders": ["A"]}] for n in range(trips)]
    return tas.Plan(
        trucks=[{"trips": [{"start": 75 * n, "stops": s} for n, s in enumerate(stops)]}]
    )


@pytest.mark.parametrize(("listed", "whole"), [(2, 4), (3, 4), (4, 5), (1, 3)])
def test_boxes_on_a_truck_may_be_listed_or_not(listed, whole):
    noon = day_of(listed, [{"start": 0, "end": 600, "quota": 1}])
    result = tas.replan(noon, shuttle(4), now=100, remaining=True)
    assert (result.problem.boxes, len(result.rows())) == (whole, whole)


def test_tables_that_were_not_renewed_offer_no_slot_twice():
    noon = day_of(3, [{"start": 0, "end": 600, "quota": 1}])
    first = tas.replan(noon, shuttle(3), now=50, remaining=True)
    assert len(first.changes.book) == 1
    rush = noon.replace(orders=[*noon.orders, {"id": "RUSH", "terminal": "Quay", "size": 40}])
    with pytest.warns(tas.InputWarning, match="still list 'A'"):
        second = tas.replan(rush, first, now=120, partial=True)
    assert [(left.order, left.count) for left in second.left_over] == [("RUSH", 1)]


def test_many_cancellations_that_no_event_explains_get_a_warning(recwarn):
    problem = day_of(6, [{"start": 0, "end": 100, "quota": 1}, {"start": 500, "end": 600}])
    with pytest.warns(tas.InputWarning, match="cancels 5 of the 5 bookings.*--remaining"):
        result = tas.replan(problem, shuttle(6), now=50, partial=True)
    assert "cancels 5" in result.problem.origin.warnings[0]
    assert not problem.origin.warnings
    recwarn.clear()
    tas.replan(problem, shuttle(6), now=50, out=[1], partial=True)
    assert not recwarn


def tables_at(now, problem, plan):
    """The day as a dispatcher's lists show it: no box delivered, and no slot booked or past."""
    result = Result(problem=problem, plan=plan, report=tas.check(problem, plan))
    done = Counter(box.order.id for box in deliveries(result) if box.steps[-1].enter < now - 1e-6)
    used = bookings(visits_of(trip for day in result.report.trucks for trip in day.trips))
    gates = [with_slots(gate, used, -1) for gate in problem.terminals]
    return problem.replace(
        orders=[
            replace(o, count=o.count - done[o.id]) for o in problem.orders if o.count > done[o.id]
        ],
        terminals=[
            replace(gate, periods=[p for p in gate.periods if p.end > now and p.quota != 0])
            for gate in gates
        ],
    )


def drawn_day(seed):
    if seed % 4:
        return planted_day(seed + 17, loads=4)
    problem = random_problem(seed, 16)
    return problem, tas.solve(problem, partial=True, **QUICK).plan


@pytest.mark.parametrize("seed", [*range(20), 156, 205, 417])
def test_chains_from_noon_tables_hold_on_the_whole_day(seed, tmp_path):
    draw, (problem, plan), now = random.Random(seed), drawn_day(seed), 100
    facts = ()
    for step in range(3):
        now += draw.randint(30, 150)
        saved = Result(problem=problem, plan=plan, report=tas.check(problem, plan))
        tas.write(saved, tmp_path / "plan.csv")
        noon = tables_at(now, problem, plan)
        old = tas.read_plan(tmp_path / "plan.csv", noon, strict=True)
        events = [DEAR, {"late": {1: 45}}, {"out": [len(plan.trucks) or 1]}][step]
        result = tas.replan(noon, old, now=now, remaining=True, partial=True, **events, **QUICK)
        assert tas.check(noon, result.plan) == result.report
        if not step:
            assert (result.changes.cancel, result.plan.facts) == ((), ())
        plan = result.plan
        facts += plan.facts  # the tables cannot tell again of those about boxes that have gone
        truth = tas.check(problem, amended(plan, unlisted=None, facts=facts))
        left = {(left.order, left.count) for left in plan.left_over}
        assert {(broken.order, broken.amount) for broken in truth.violations} == left
