"""A day that does not fit: which boxes go first, and what is said of the others."""

import pytest

import tas
from brute_force import partial_optimum
from cases import random_problem, save, terminal, tiny, tiny_values
from tas.cli.main import main

METHODS = ("hgavns", "exact")


def quickly(problem, method):
    effort = {} if method == "exact" else {"generations": 5}
    return tas.solve(problem, partial=True, method=method, threads=1, **effort)


def urgent_left(result):
    urgent = {order.id for order in result.problem.orders if result.problem.is_urgent(order)}
    return sum(left.count for left in result.left_over if left.order in urgent)


def test_too_few_trucks_leave_only_boxes_that_can_wait():
    problem = tas.example("depot-small").replace(fleet={"trucks": 26})
    result = tas.solve(problem, partial=True, generations=10)
    assert sum(order.count for order in problem.orders if problem.is_urgent(order)) == 102
    assert (urgent_left(result), result.trucks) == (0, 26)
    assert 0 < len(result.left_over) < 75
    assert not any(left.impossible for left in result.left_over)


@pytest.mark.parametrize("method", METHODS)
def test_the_one_trip_takes_todays_box_though_the_other_is_cheaper(method):
    orders = [
        {"id": "any-day", "terminal": "Quay", "size": 40, "weight_t": 19},
        {"id": "ship-today", "terminal": "Quay", "size": 40, "weight_t": 20, "due": 600},
    ]
    gates = [terminal(periods=[{"start": 510, "end": 540}]), terminal("Pier")]
    problem = tiny(terminals=gates, orders=orders, fleet={"trucks": 1, "payload_t": 30})
    (left,) = quickly(problem, method).left_over
    assert (left.order, left.reason, left.impossible) == ("any-day", "no_truck", False)


@pytest.mark.parametrize("flags", ["--generations 5", "--method exact"])
def test_the_one_slot_goes_to_todays_box_and_not_fridays(flags, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    gates = [terminal("Pier 4", 360, 1320), terminal("Pier", 360, 1320)]
    save(tmp_path / "site.json", tiny_values(terminals=gates, orders=[]))
    (tmp_path / "urgent.csv").write_text(
        "Container,Size,Terminal,Cut-off\n"
        "TSTU1000001,40,Pier 4,2026-03-13 12:00\nTSTU1000002,40,Pier 4,2026-03-09 18:00\n"
    )
    (tmp_path / "one_slot.csv").write_text("Terminal,From,To,Open slots\nPier 4,08:00,09:00,1\n")
    tables = "--orders urgent.csv --periods one_slot.csv --date 2026-03-09"
    assert main(f"solve site.json {tables} --partial {flags}".split()) == 0
    assert capsys.readouterr().out.splitlines()[-2:] == [
        "Partial plan: 1 box left over",
        "  crowded out, no slot left at Pier 4: TSTU1000001 (cut-off 12:00+4)",
    ]


@pytest.mark.parametrize("method", METHODS)
def test_one_urgent_box_goes_before_a_pair_that_can_wait(method):
    orders = [
        {"id": "pair", "terminal": "Quay", "size": 20, "count": 2},
        {"id": "urgent", "terminal": "Quay", "size": 40, "due": 600},
    ]
    gates = [terminal(periods=[{"start": 510, "end": 540}]), terminal("Pier")]
    result = quickly(tiny(terminals=gates, orders=orders, fleet={"trucks": 1}), method)
    assert [(left.order, left.count) for left in result.left_over] == [("pair", 2)]


@pytest.mark.parametrize("seed", [1, 33])
def test_the_exact_method_ranks_as_brute_force_does(seed):
    options = ("due", "ready", "weight", "shared_quota", "small_fleet")
    problem = random_problem(seed, 5, options).replace(fleet={"trucks": 1})
    result = quickly(problem, "exact")
    left = 100 * urgent_left(result) + sum(left.count for left in result.left_over)
    assert (left, result.cost.total) == pytest.approx(partial_optimum(problem, urgent_first=True))


def test_the_earliest_cut_offs_are_named_first():
    orders = [{"id": f"B{n}", "terminal": "Quay", "size": 40} for n in range(30)]
    orders[25]["due"], orders[29]["due"] = 500, 400
    result = tas.solve(tiny(orders=orders, fleet={"trucks": 0}), partial=True)
    assert "B29 (cut-off 06:40), B25 (cut-off 08:20), B0, B1" in repr(result)


def test_a_margin_longer_than_every_period_is_named():
    problem = tas.example("depot-small")
    with pytest.raises(tas.NoPlanError) as caught:
        tas.solve(problem, margin_min=61)
    causes = str(caught.value).splitlines()[1:-1]
    assert len(causes) == len(problem.terminals)
    assert all("too short; lengthen one, or lower the margin of 61 min" in one for one in causes)
    left_over = tas.solve(problem, margin_min=61, partial=True, generations=1).left_over
    assert len(left_over) == len(problem.orders)
    assert all(left.message.endswith("with a margin of 61 min") for left in left_over)
