import re
from importlib import import_module

import openpyxl
import pytest

import tas
from cases import save, terminal, tiny, tiny_values
from planted import planted_day
from tas.cli.main import main
from tas.replay import outlook, runs

QUICK = {"generations": 2, "threads": 1}
SLOT = [{"start": 0, "end": 100}]


def day(grace_min=0, count=1, **changes):
    gates = [terminal(periods=SLOT) | {"grace_min": grace_min}, terminal("Pier")]
    orders = [{"id": "A", "terminal": "Quay", "size": 40, "count": count, "due": 101}]
    return tiny(terminals=gates, orders=orders, **changes)


def entering(*times, **fields):
    trips = [
        {"start": at - 35, "stops": [{"terminal": "Quay", "enter": at, "orders": ["A"]}]}
        for at in times
    ]
    return tas.Plan(trucks=[{"trips": [trip]} for trip in trips], **fields)


@pytest.fixture
def searches(monkeypatch):
    """The stakes that each search was given."""
    seen = []
    for name in ("solve", "replanning.rest"):
        module = import_module(f"tas.planning.{name}")

        def search(arrays, *rest, search=module.search):
            seen.append(arrays.terms.stakes)
            return search(arrays, *rest)

        monkeypatch.setattr(module, "search", search)
    return seen


def test_prices_reach_the_search_and_a_caller_wins_over_the_site(searches):
    site = day(7, risk={"miss_cost": 100, "turn_spread": 0.3})
    tas.solve(site, overtime_per_h=20, **QUICK)
    assert searches.pop() == (100, 0, 20, 0.15, 0.3, 0.2, 30, (7, 0))
    off = tas.solve(site, miss_cost=0, **QUICK)
    assert searches == [None]
    assert off.plan.trucks == tas.solve(day(), **QUICK).plan.trucks
    assert not off.risk.stakes.priced
    assert "risk_prices" not in tas.solve(day(), miss_cost=0, **QUICK).to_dict()


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_replan_keeps_the_prices_of_a_saved_plan(searches, tmp_path, ending):
    tas.write(tas.solve(day(), miss_cost=70, cutoff_cost=5, **QUICK), tmp_path / f"plan.{ending}")
    saved = tas.read_plan(tmp_path / f"plan.{ending}", day())
    again = tas.replan(day(), saved, now=0, cutoff_cost=0, **QUICK)
    assert searches[-1][:3] == (70, 0, 0)
    assert again.plan.prices_given == {"miss_cost": 70}


@pytest.mark.parametrize("method", ["paper", "exact"])
def test_other_methods_refuse_a_price_and_warn_of_the_sites(method):
    site = tiny(risk={"miss_cost": 100, "drive_spread": 0.1})
    with pytest.raises(tas.InputError, match=f"'{method}' cannot plan for cutoff_cost"):
        tas.solve(site, method=method, cutoff_cost=1)
    with pytest.warns(tas.InputWarning, match="ignores the site's miss_cost"):
        result = tas.solve(site, method=method, threads=1)
    assert result.cost.total == pytest.approx(tas.solve(tiny(), **QUICK).cost.total)


def test_the_command_warns_of_an_ignored_price(tmp_path, capsys):
    path = save(tmp_path / "day.json", tiny_values(risk={"miss_cost": 100}))
    command = ["solve", str(path), "--method", "paper", "--generations", "1"]
    assert main([*command, "--miss-cost", "0"]) == 0
    assert "warning" not in capsys.readouterr().err
    assert main(command) == 0
    assert "warning: method 'paper' cannot plan for risk" in capsys.readouterr().err
    assert main([*command, "--strict"]) == 2


def test_an_initial_plan_does_not_win_by_being_cheaper_on_paper():
    # The queue grows at 90, but is gone for the slot's last seconds.
    turns = [(0, 6), (90, 30), (99.5, 0)]
    steps = [{"start": at, "queue_min": queue, "operation_min": 5} for at, queue in turns]
    gates = [terminal(periods=SLOT) | {"turn_times": steps}, terminal("Pier")]
    problem, tight = tiny(terminals=gates), entering(99.9)
    on_paper = tas.solve(problem, initial=tight, **QUICK)
    assert on_paper.cost.total == pytest.approx(tas.check(problem, tight).cost.total)
    priced = tas.solve(problem, initial=tight, miss_cost=100, **QUICK)
    assert priced.cost.total > on_paper.cost.total
    assert priced.risk.expected_misses < 0.01


def test_a_replan_takes_a_change_that_pays_only_in_risk():
    tight = entering(99.9)
    assert tas.replan(day(), tight, now=0, **QUICK).plan.trucks == tight.trucks
    assert tas.replan(day(), tight, now=0, miss_cost=200, **QUICK).risk.expected_misses < 0.01


@pytest.mark.parametrize("name", ["shuttle-small", "haulier-small"])
def test_a_replan_at_a_price_keeps_the_bookings_if_nothing_has_happened(name):
    morning = tas.solve(tas.example(name), partial=True, **QUICK)
    noon = tas.replan(morning.problem, morning, now=600, **QUICK)
    assert noon.risk.stakes.miss_cost == 100
    assert noon.changes.cancel == ()
    assert {slot.order for slot in noon.changes.book} <= dict(morning.report.skipped).keys()


def test_reliability_with_the_real_search_trades_cost_for_misses():
    # One truck just makes both slots.
    slots = [{"start": 35, "end": 40, "quota": 1}, {"start": 80, "end": 111, "quota": 1}]
    problem = tiny(
        terminals=[terminal(periods=slots), terminal("Pier")],
        orders=[{"id": "A", "terminal": "Quay", "size": 40, "count": 2}],
    )
    free, dear = tas.reliability(problem, [0, 1000], generations=10, threads=1).rows()
    assert (free["trucks_mean"], dear["trucks_mean"]) == (1, 2)
    assert dear["misses_mean"] < free["misses_mean"] - 0.3
    assert 0 < dear["cost_per_miss_avoided"] < 1000


def test_simulate_takes_the_sites_values_unless_it_is_given_others():
    values = {"drive_spread": 0.4, "turn_spread": 0.1, "hour_spread": 0, "miss_wait_min": 12}
    site, plan = day(4, risk=values), entering(98)
    own = tas.simulate(site, plan, runs=500)
    assert own.rows() == tas.simulate(day(), plan, runs=500, grace_min=4, **values).rows()
    assert tas.simulate(site, plan, runs=500, grace_min=0).expected_misses > own.expected_misses
    assert "your spreads: drive 0.4, turn 0.1, hour 0\n" in repr(own)
    assert tas.simulate(day(), plan, runs=1, turn_spread=0.2).assumed == (
        "drive_spread",
        "hour_spread",
    )


def test_grace_is_each_terminals_own():
    problem = tiny(terminals=[terminal(periods=SLOT), terminal("Pier") | {"grace_min": 99}])
    assert tas.simulate(problem, entering(99.9), runs=500).expected_misses > 0.4


@pytest.mark.parametrize("seed", range(12, 24))
def test_the_expected_cost_adds_each_risk_at_its_price(seed, monkeypatch):
    problem, plan = planted_day(seed)
    prices = {"miss_cost": 100, "cutoff_cost": 70, "overtime_per_h": 30, "drive_spread": 0.5}
    risk = tas.simulate(problem, plan, runs=200, **prices)
    fines = 100 * risk.expected_misses + 70 * risk.expected_late_boxes
    assert risk.expected_cost == pytest.approx(
        risk.mean_cost + fines + risk.expected_overtime_min / 2
    )
    monkeypatch.setattr(runs, "_MOST_DELAYS", 1)  # one truck at a time
    alone = tas.simulate(problem, plan, runs=200, **prices)
    assert (alone.mean_cost, alone.stops) == (risk.mean_cost, risk.stops)


def test_solve_makes_no_replays_until_they_are_asked_for(monkeypatch):
    made, replay = [], outlook.Replay
    monkeypatch.setattr(outlook, "Replay", lambda *given: made.append(1) or replay(*given))
    result = tas.solve(day(), miss_cost=100, **QUICK)
    result.to_dict(), result.rows()
    assert made == []
    repr(result), result.risk
    assert made == [1]


def test_every_report_tells_the_risk_and_marks_the_riskiest_stop(tmp_path, capsys):
    problem = day(count=2, risk={"miss_cost": 100, "turn_spread": 0.25})
    plan = entering(40, 99.9)
    risk = tas.simulate(problem, plan, runs=1000)
    chance, whose = (
        f"slot {risk.stops[1].miss_chance:.0%}",
        "your spreads: turn 0.25; spreads assumed",
    )
    files = [str(tmp_path / name) for name in ("day.json", "plan.json", "p.html", "p.xlsx")]
    tas.write(problem, files[0])
    tas.write(plan, files[1])
    assert main(["report", *files[:2], "-o", files[2], "-o", files[3]]) == 0

    said = capsys.readouterr().out
    assert f"expect {risk.expected_misses:.1f} missed slots in 2 stops" in said
    assert f"expected cost {risk.expected_cost:,.0f}" in said
    assert whose in said
    assert re.findall(r"truck (\d), trip 1, Quay .*: (slot \d+%)", said) == [("2", chance)]

    page = (tmp_path / "p.html").read_text("utf-8")
    assert f"Expected misses</dt><dd><b>{risk.expected_misses:.1f}" in page
    assert whose in page
    assert (page.count('<tr class="stop risky">'), page.count(f"may miss: {chance}")) == (1, 1)

    book = openpyxl.load_workbook(files[3])
    summary = {row[0]: row[1:] for row in book["Summary"].values}
    assert summary["Expected misses"][0] == pytest.approx(risk.expected_misses)
    assert whose in summary["Expected from"][1]
    safe, tight = (row[-1] for row in list(book["Dispatch"].values)[3:])
    assert safe is None and tight.startswith(chance)
    assert [row[0] for row in list(book["Riskiest stops"].values)[3:]] == [2]


def test_a_plan_that_breaks_rules_gets_no_figures():
    plan = entering(150)
    result = tas.Result(problem=day(), plan=plan, report=tas.check(day(), plan))
    assert result.risk is None
    assert "Risk" not in repr(result)


def test_reliability_prices_the_misses_that_are_avoided(monkeypatch, tmp_path):
    def solve(problem, **_):
        plan = entering(60 if problem.risk.miss_cost == 100 else 99.9)
        return tas.Result(problem=problem, plan=plan, report=tas.check(problem, plan))

    monkeypatch.setattr("tas.studies.sweep_runs.solve", solve)
    table = tas.reliability(day(), [100, 0], checkpoint=tmp_path / "runs")
    tight, safe = (tas.simulate(day(), entering(at), runs=1000) for at in (99.9, 60))
    free, dear = table.rows()
    assert (free["misses_mean"], dear["misses_mean"]) == (tight.expected_misses, 0)
    assert free["cost_per_miss_avoided"] is None
    assert dear["cost_per_miss_avoided"] == pytest.approx(
        (safe.mean_cost - tight.mean_cost) / tight.expected_misses
    )
    unlucky = tas.reliability(day(), [100, 200]).rows()[1]
    assert (unlucky["miss_cost"], unlucky["misses_mean"]) == (200, 0)
    monkeypatch.setattr("tas.studies.sweep_runs.solve", None)
    assert tas.reliability(day(), [100, 0], checkpoint=tmp_path / "runs") == table

    figures = pytest.importorskip("tas.studies.figures", exc_type=tas.InputError)
    on_the_road = figures.reliability(table).axes[0].lines[0].get_xydata().tolist()
    assert on_the_road == [[tight.expected_misses, tight.mean_cost], [0, safe.mean_cost]]


def test_studies_show_the_expected_cost_only_where_risk_has_a_price():
    assert "expected_cost" not in tas.compare(day(), **QUICK).totals()
    both = tas.compare(day(), miss_cost=100, **QUICK)
    assert both.totals()["expected_cost"][0] == both.with_appointments.risk.expected_cost
    vary = {"fixed_cost": [100]}
    assert "misses_mean" not in tas.sweep(day(), vary, seeds=1, **QUICK).columns
    (row,) = tas.sweep(day(), vary, seeds=1, miss_cost=100, **QUICK).rows()
    assert row["expected_cost_mean"] == pytest.approx(
        row["road_cost_mean"] + 100 * row["misses_mean"]
    )
    with pytest.raises(tas.InputError, match="miss_cost is both varied and set"):
        tas.sweep(day(), {"miss_cost": [1]}, miss_cost=2)


def test_a_slot_saves_expected_cost():
    periods = [{"start": 0, "end": 100, "quota": 2}, {"start": 100, "end": 600, "quota": 0}]
    problem = tiny(
        terminals=[terminal(periods=periods), terminal("Pier")],
        orders=[{"id": "A", "terminal": "Quay", "size": 40, "count": 2}],
        fleet={"cost_per_km": 1},
    )
    advice = tas.slots(problem, top=1, miss_cost=100, threads=1)
    (request,) = advice.requests
    before, after = (
        tas.simulate(result.problem, result).expected_cost
        for result in (advice.base, request.result)
    )
    assert request.saving == pytest.approx(before - after, abs=1)
    assert "Savings are in expected cost" in repr(advice)


@pytest.mark.parametrize("name", ["shuttle-small", "haulier-small"])
def test_two_examples_hold_a_price(name):
    priced, bare = tas.example(name), tas.example(name, risk=False)
    assert (priced.risk.miss_cost, {gate.grace_min for gate in priced.terminals}) == (100, {0, 30})
    assert (bare.risk, {gate.grace_min for gate in bare.terminals}) == (None, {0})


@pytest.mark.parametrize("seed", range(14, 26))
def test_a_disturbed_day_is_replanned_at_a_price(seed):
    problem, plan = planted_day(seed)
    now = sorted(trip.start for truck in plan.trucks for trip in truck.trips)[2] + 20
    happened = {"now": now, "late": {1: 40}, "out": [2], "partial": True}
    result = tas.replan(problem, plan, miss_cost=100, overtime_per_h=20, **happened, **QUICK)
    assert result.risk == tas.simulate(result.problem, result, runs=result.risk.runs)
    assert result.risk.stakes[:3] == (100, 0, 20)


@pytest.mark.parametrize("cutoff_cost", [0, 50])
def test_the_summary_says_that_late_boxes_have_no_price(cutoff_cost):
    problem = day(count=4, risk={"miss_cost": 100, "cutoff_cost": cutoff_cost})
    plan = entering(*[99.9] * 4)
    result = tas.Result(problem=problem, plan=plan, report=tas.check(problem, plan))
    assert ("--cutoff-cost sets one" in repr(result)) == (not cutoff_cost)
