import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import tas
from brute_force import optimum, partial_optimum
from cases import CASES, case, random_problem, terminal, tiny
from shift_days import full_bins, packing_day
from tas.planning.exact_method import solve_exact
from tas.search.first_plan import first_plan
from tas.search.run import search

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="finds children in /proc")


def order(name="A", **fields):
    return {"id": name, "terminal": "Quay", "size": 40, **fields}


def children(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(child) for path in lists for child in path.read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def wait_for(condition):
    give_up = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.02)
    return value


def script(tmp_path, text):
    path = tmp_path / "script.py"
    path.write_text(text)
    return subprocess.Popen([sys.executable, path], stdout=subprocess.PIPE, text=True)


def test_the_papers_day():
    result = solve_exact(case("fan2019"), on_progress=lambda progress: progress.cost <= 64_435)
    assert result.report.ok
    assert result.stop_reason == "callback"
    assert result.bound <= result.cost.total == result.history[-1].cost <= 64_435
    assert result.min_trucks <= result.trucks == 10


@pytest.mark.parametrize(("seed", "threads"), [(1, 1), (2, 2), (3, 1)])
def test_a_tiny_day_is_proved_optimal(seed, threads):
    problem = random_problem(seed, boxes=4, options=("ready", "due", "weight", "travel"))
    result = solve_exact(problem, threads=threads)
    assert result.stop_reason == "optimal"
    assert result.cost.total == pytest.approx(optimum(problem), abs=1e-3)


def test_a_margin_is_kept_but_the_bound_is_for_every_valid_plan():
    gate = terminal(periods=[{"start": 0, "end": 40}, {"start": 40, "end": 90}])
    gate["turn_times"].append({"start": 40, "queue_min": 30, "operation_min": 0})
    problem = tiny(terminals=[gate, terminal("Pier")])
    result = solve_exact(problem, margin_min=10)
    assert 40 <= result.plan.trucks[0].trips[0].stops[0].enter <= 80
    assert result.stop_reason == "converged"
    assert result.bound == pytest.approx(optimum(problem))


@pytest.mark.parametrize("seed", [4, 9, 24])
def test_a_day_with_shifts_gets_the_optimum(seed):
    problem = random_problem(seed, boxes=5, options=("shift",))
    result = solve_exact(problem, partial=True)
    left = sum(left.count for left in result.left_over)
    assert (left, result.cost.total) == pytest.approx(partial_optimum(problem), abs=1e-3)


def test_branching_on_the_pools_days_can_beat_the_first_cover(monkeypatch):
    def only_decoded(arrays, options):
        return search(arrays, options)._replace(best=first_plan(arrays, np.random.default_rng(0)))

    monkeypatch.setattr("tas.planning.day_covers.search", only_decoded)
    result = solve_exact(packing_day(full_bins(6, 1000, 3), 1000), threads=2)
    assert result.history[0].trucks > result.trucks == 6
    assert result.stop_reason == "optimal"


def test_a_partial_plan_delivers_what_it_can():
    gate = terminal(periods=[{"start": 0, "end": 600, "quota": 2}])
    problem = tiny(terminals=[gate, terminal("Pier")], orders=[order(count=3)])
    with pytest.raises(tas.NoPlanError, match=r"(?s)3 boxes, 2 slots.*--partial"):
        solve_exact(problem)
    result = solve_exact(problem, partial=True)
    assert [(left.count, left.reason) for left in result.left_over] == [(1, "no_slot")]
    assert (result.trucks, result.bound, result.stop_reason) == (1, None, "converged")


def test_a_day_with_shifts_on_which_no_truck_can_work():
    full = terminal(periods=[{"start": 0, "end": 600, "quota": 0}])
    problem = tiny(fleet={"max_shift_min": 200}, terminals=[full, terminal("Pier")])
    result = solve_exact(problem, partial=True)
    assert (result.failure, result.stop_reason, result.trucks) == (None, "converged", 0)
    assert {left.reason for left in result.left_over} == {"no_slot"}


def test_no_boxes_and_no_time():
    assert solve_exact(tiny(orders=[])).stop_reason == "optimal"
    with pytest.raises(tas.NoPlanError, match="time limit") as caught:
        solve_exact(tiny(), deadline=time.monotonic())
    assert not caught.value.impossible


def test_the_plain_model_on_one_grid():
    problem = tiny(orders=[order(count=2), order("B", size=20), order("C", size=20)])
    result = solve_exact(problem, plain_grid_min=5)
    assert result.cost.total == pytest.approx(optimum(problem))


def test_ctrl_c_keeps_the_best_plan():
    def interrupt(_):
        raise KeyboardInterrupt

    result = solve_exact(case("fan2019"), on_progress=interrupt)
    assert (result.stop_reason, result.report.ok) == ("interrupted", True)


@on_linux
def test_no_worker_outlives_the_deadline():
    before = children(os.getpid())
    assert 0 < tas.bound(case("harbour-20000"), time_limit=1) < 1_490_660
    assert children(os.getpid()) == before


@on_linux
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_no_worker_outlives_its_host(stop):
    command = [sys.executable, "-m", "tas", "bound", CASES / "harbour-20000.json"]
    with subprocess.Popen([*command, "--time-limit", "600"], stdout=subprocess.PIPE) as host:
        (worker,) = wait_for(lambda: children(host.pid))
        wait_for(lambda: "highs" in Path(f"/proc/{worker}/maps").read_text())
        host.send_signal(stop)
        output, _ = host.communicate(timeout=60)
    wait_for(lambda: not is_running(worker))
    if stop == signal.SIGINT:
        assert host.returncode == 130
        assert b"no valid plan costs less" in output


@pytest.mark.parametrize("first", [True, False])
def test_a_script_without_a_guard_beside_other_copies_of_highs(tmp_path, first):
    others = "from ortools.linear_solver import pywraplp\nimport scipy.optimize\n"
    ours = "import tas\nprint(tas.bound(tas.example('fan2019').replace(orders=[box])) > 300)\n"
    box = "box = {'id': 'A', 'terminal': 'T1', 'size': 40}\n"
    uses = "print(scipy.optimize.linprog([1]).success)\n"
    with script(tmp_path, box + (others + ours if first else ours + others) + uses) as host:
        assert host.communicate(timeout=120)[0].split() == ["True", "True"]
