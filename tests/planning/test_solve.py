"""What a program that embeds the solver relies on."""

import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import tas
from cases import case, terminal, tiny

FAN = tas.example("fan2019")


def forties(count, **more):
    return [{"id": "A", "terminal": "Quay", "size": 40, "count": count, **more}]


@pytest.mark.parametrize("seed", range(4))
def test_the_papers_day_takes_ten_trucks(seed):
    result = tas.solve(FAN, seed=seed)
    assert result.report.ok
    assert result.trucks == 10
    assert 64_425.72 <= result.cost.total <= 64_458
    assert result.stop_reason in ("converged", "generations")


@pytest.mark.parametrize(
    ("name", "ceiling"),
    [
        ("regional-200", 74_925.24 * 1.001),
        ("tight-200", 82_865.02 * 1.001),
        ("harbour-200", 15_024.54 * 1.0005),
        ("harbour-2000", 156_856.66),
        ("depot-large", 127_001.53),
    ],
)
def test_the_stored_cases_get_good_plans(name, ceiling):
    result = tas.solve(case(name), generations=30)
    assert result.report.ok
    assert result.cost.total <= ceiling


@pytest.mark.parametrize(
    ("name", "method"), [("fan2019", "hgavns"), ("tight-20000", "hgavns"), ("fan2019", "paper")]
)
def test_the_seed_alone_decides_the_plan(name, method):
    problem = case(name)
    small = tas.Parameters(population=30) if method == "paper" else None
    options = {"generations": 3, "method": method, "parameters": small}
    plans = [
        tas.solve(problem, seed=seed, threads=threads, **options).plan
        for seed, threads in ((1, 1), (1, 5), (2, 5))
    ]
    assert plans[0] == plans[1] != plans[2]


def test_a_limit_that_is_not_reached_changes_nothing():
    free, limited = (tas.solve(FAN, generations=20, time_limit=limit) for limit in (None, 3600))
    assert (free.plan, free.stop_reason) == (limited.plan, limited.stop_reason)


def test_a_small_day_does_not_use_up_a_long_limit():
    assert tas.solve(tiny(), time_limit=3600).stop_reason == "converged"


class SteppingClock:
    """Advances only when told to, so that time limits are tested without timing anything."""

    def __init__(self, monkeypatch):
        self.now = 0.0
        monkeypatch.setattr("time.monotonic", lambda: self.now)

    def tick(self, seconds):
        self.now += seconds


def test_the_time_limit_ends_the_search_in_time(monkeypatch):
    clock = SteppingClock(monkeypatch)
    result = tas.solve(FAN, time_limit=30, on_progress=lambda _: clock.tick(1))
    assert result.stop_reason == "time_limit"
    assert 28 <= result.seconds <= 30


def test_the_time_limit_covers_the_set_up(monkeypatch):
    clock, seen = SteppingClock(monkeypatch), []
    monkeypatch.setattr("tas.planning.solve.require_problem", lambda _: clock.tick(10))
    result = tas.solve(FAN, time_limit=5, on_progress=seen.append)
    assert (result.stop_reason, result.report.ok, seen) == ("time_limit", True, [])


def test_on_progress_can_stop_the_run():
    seen = []
    result = tas.solve(FAN, on_progress=lambda now: seen.append(now) or now.generation == 3)
    assert (result.stop_reason, len(seen)) == ("callback", 3)
    assert result.cost.total == pytest.approx(seen[-1].cost)


def test_an_exception_in_on_progress_reaches_the_caller():
    threads = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        tas.solve(FAN, on_progress=lambda _: 1 / 0)
    assert threading.active_count() == threads


def test_ctrl_c_keeps_the_best_plan():
    def press_soon(progress):
        if progress.generation == 2:
            threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()

    result = tas.solve(FAN, generations=10**6, on_progress=press_soon)
    assert (result.stop_reason, result.report.ok) == ("interrupted", True)


@pytest.mark.parametrize("name", ["fan2019", "depot-small"])
@pytest.mark.parametrize("generations", [0, 3])
def test_a_start_from_its_own_output_is_never_worse(tmp_path, name, generations):
    problem = case(name)
    first = tas.solve(problem, generations=60)
    tas.write(first, tmp_path / "plan.json")
    initial = tas.read_plan(tmp_path / "plan.json")
    again = tas.solve(problem, seed=9, generations=generations, initial=initial)
    assert again.cost.total <= first.cost.total


def test_an_invalid_start_is_repaired():
    values = tas.solve(FAN, generations=10).plan.to_dict()
    trucks = values["trucks"]
    trucks[0]["trips"] += trucks.pop()["trips"] + trucks[1]["trips"]
    trucks[2]["trips"][0]["stops"][0] |= {"terminal": "nowhere"}
    trucks[3]["trips"][0]["stops"][0] |= {"orders": ["T1-40", "T1-40", "T1-40", "unknown"]}
    assert tas.solve(FAN, generations=10, initial=tas.Plan(**values)).report.ok


def test_results_and_errors_pickle():
    result = tas.solve(FAN, generations=2)
    assert pickle.loads(pickle.dumps(result)) == result
    for error in (tas.InputError("bad", "day.json"), tas.NoPlanError("full", impossible=True)):
        copy = pickle.loads(pickle.dumps(error))
        assert (str(copy), vars(copy)) == (str(error), vars(error))


def test_two_host_threads_solve_at_once():
    both_inside = threading.Barrier(2, timeout=60)

    def meet(_):
        both_inside.wait()

    with ThreadPoolExecutor(2) as host:
        runs = [
            host.submit(tas.solve, FAN, seed=seed, generations=8, on_progress=meet)
            for seed in (1, 2)
        ]
    alone = [tas.solve(FAN, seed=seed, generations=8).plan for seed in (1, 2)]
    assert [run.result().plan for run in runs] == alone


def test_one_truck_reloads_all_day():
    result = tas.solve(tiny(orders=forties(8)))
    assert [len(day.trips) for day in result.report.trucks] == [8]


def test_spare_trucks_change_nothing():
    plans = [tas.solve(FAN.replace(fleet={"trucks": n}), generations=30).plan for n in (40, 10**9)]
    assert plans[0] == plans[1]


@pytest.mark.parametrize("method", ["hgavns", "paper", "exact"])
@pytest.mark.parametrize(
    "changes",
    [{"orders": []}, {"orders": forties(0)}, {"orders": [], "terminals": [], "distance_km": [[0]]}],
)
def test_a_day_with_no_boxes_costs_nothing(changes, method):
    result = tas.solve(tiny(**changes), method=method)
    assert (result.cost.total, result.plan.trucks) == (0, ())


def test_a_period_one_minute_long_is_usable():
    gate = terminal(periods=[{"start": 300, "end": 301}])
    (truck,) = tas.solve(tiny(terminals=[gate, terminal("Pier")])).plan.trucks
    assert (truck.trips[0].start, truck.trips[0].stops[0].enter) == (265, 300)


def test_a_day_on_which_nothing_costs_or_takes_anything():
    free = dict.fromkeys(("fixed_cost", "fuel_empty_l_per_km", "fuel_full_l_per_km"), 0)
    problem = tiny(
        yard={"loading_min": 0},
        fleet=free,
        terminals=[terminal(turn=0)],
        distance_km=[[0, 0], [0, 0]],
        orders=forties(50),
    )
    result = tas.solve(problem)
    assert (result.report.ok, result.cost.total) == (True, 0)


def test_a_fleet_that_is_only_just_large_enough():
    assert tas.solve(FAN.replace(fleet={"trucks": 10})).trucks == 10


def test_a_truck_starts_as_late_as_its_shift_needs():
    orders = [*forties(1, due=300), {"id": "B", "terminal": "Quay", "size": 40, "ready": 400}]
    result = tas.solve(tiny(fleet={"max_shift_min": 240}, orders=orders))
    (day,) = result.report.trucks
    assert 235 <= day.first_start <= 265


@pytest.mark.parametrize(
    ("changes", "left", "reason"),
    [
        ({"terminals": [terminal(periods=[{"start": 0, "end": 99, "quota": 2}])]}, 1, "no_slot"),
        ({"orders": forties(3, due=20)}, 3, "cut_off"),
        ({"orders": forties(3, weight_t=31), "fleet": {"payload_t": 30}}, 3, "too_heavy"),
        ({"fleet": {"max_shift_min": 60}}, 3, "shift"),
        ({"fleet": {"trucks": 0}}, 3, "no_truck"),
        ({"fleet": {"trucks": 1}, "orders": forties(12)}, 4, "no_truck"),
    ],
)
def test_no_box_is_dropped_in_silence(tmp_path, changes, left, reason):
    one_gate = {"terminals": [terminal()], "distance_km": [[0, 30], [30, 0]], "orders": forties(3)}
    problem = tiny(**one_gate | changes)
    with pytest.raises(tas.NoPlanError, match="--partial"):
        tas.solve(problem)
    tas.write(tas.solve(problem, partial=True), tmp_path / "plan.json")
    plan = tas.read_plan(tmp_path / "plan.json")
    assert plan.partial
    assert [(box.order, box.count, box.reason) for box in plan.left_over] == [("A", left, reason)]
    assert [(v.rule, v.amount) for v in tas.check(problem, plan).violations] == [("missing", left)]


@pytest.mark.parametrize("margin", [5, 20])
def test_a_margin_keeps_every_entry_clear(margin):
    result = tas.solve(case("depot-small"), margin_min=margin, generations=40)
    visits = [visit for day in result.report.trucks for trip in day.trips for visit in trip.visits]
    assert min(min(visit.slack) for visit in visits) >= margin - 1e-6


def test_a_start_that_breaks_the_margin_is_not_kept():
    first = tas.solve(FAN, generations=40)
    result = tas.solve(FAN, initial=first, margin_min=15, generations=5)
    trips = [trip for day in result.report.trucks for trip in day.trips]
    assert min(visit.slack[0] for trip in trips for visit in trip.visits) >= 15 - 1e-6


def test_the_bound_joins_the_result():
    result = tas.solve(tiny(orders=forties(9)), bound=True)
    assert result.bound == pytest.approx(result.cost.total)
    assert result.min_trucks == result.trucks == 2
    assert "no plan uses fewer than 2 trucks" in repr(result)


@pytest.mark.parametrize(
    "options",
    [
        {"seed": -1},
        {"seed": 1.5},
        {"time_limit": float("nan")},
        {"time_limit": "2"},
        {"generations": -1},
        {"threads": 0},
        {"method": "hgvans"},
        {"margin_min": -1},
        {"on_progress": 3},
        {"parameters": {"population": 3}},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(tas.InputError, match=next(iter(options))):
        tas.solve(tiny(), **options)


def test_the_library_is_light_and_silent():
    script = """
import signal, sys, tas
assert not {"numpy", "pydantic", "tas_core"} & set(sys.modules)
tas.solve(tas.example(), generations=2)
heavy = {"highspy", "matplotlib", "openpyxl", "xlsxwriter", "distributed", "pandas"}
assert not heavy & set(sys.modules), heavy & set(sys.modules)
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
