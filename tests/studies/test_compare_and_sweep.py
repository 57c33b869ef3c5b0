import csv
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest
from distributed import Client, LocalCluster

import tas
from cases import case, terminal, tiny
from tas.cli.main import main

FAN = tas.example("fan2019")
GRID = {"speed_kmh": [45, 60], "fleet.fixed_cost": [200, 400]}
QUICK = {"seeds": 3, "generations": 10}


@pytest.mark.parametrize(
    "options", [{}, {"method": "paper", "parameters": tas.Parameters(population=10)}]
)
def test_without_appointments_a_truck_leaves_as_soon_as_it_is_back(options):
    both = tas.compare(FAN, generations=40, **options)
    assert both.with_appointments.plan == tas.solve(FAN, generations=40, **options).plan
    unbooked = both.without_appointments
    assert tas.check(FAN, unbooked.plan).ok
    assert unbooked.history[-1].cost == pytest.approx(unbooked.cost.total)
    for day in unbooked.report.trucks:
        assert day.first_start == 0
        assert all(b.start == pytest.approx(a.back) for a, b in pairwise(day.trips))
    assert len(both.rows()) == sum(both.totals()["trucks"])


def test_the_saving_is_the_waiting_that_a_quota_forces():
    periods = [{"start": 0, "end": 50, "quota": 1}, {"start": 200, "end": 300}]
    order = {"id": "A", "terminal": "Quay", "size": 40, "count": 2}
    both = tas.compare(
        tiny(terminals=[terminal(periods=periods), terminal("Pier")], orders=[order])
    )
    assert both.totals()["outside_min"] == pytest.approx((0, 90))
    assert both.saving == pytest.approx(45)


def test_a_day_with_every_rule_can_be_compared():
    both = tas.compare(case("depot-small"), generations=20)
    assert both.without_appointments.report.ok
    assert pickle.loads(pickle.dumps(both)) == both


@pytest.fixture(scope="module")
def serial():
    return tas.sweep(FAN, GRID, **QUICK)


def test_a_row_sums_up_the_solves_of_its_point(serial, tmp_path):
    point = FAN.replace(fleet={"speed_kmh": 45, "fixed_cost": 400})
    costs = [tas.solve(point, seed=seed, generations=10).cost.total for seed in range(3)]
    tas.write(serial, tmp_path / "table.csv")
    with open(tmp_path / "table.csv", encoding="utf-8-sig") as file:
        row = list(csv.DictReader(file))[1]
    assert (row["speed_kmh"], row["fixed_cost"], row["runs"]) == ("45", "400", "3")
    assert float(row["cost_mean"]) == pytest.approx(sum(costs) / 3)
    assert float(row["cost_best"]) == pytest.approx(min(costs))


def test_a_point_with_no_plan_is_a_row_that_says_so():
    table = tas.sweep(tiny(), {"trucks": [0, 1]}, seeds=1)
    none, one = table.rows()
    assert (none["cost_mean"], none["plans"], one["plans"]) == (None, 0, 1)
    assert "no plan" in none["note"]
    assert none["note"] in repr(table)


def test_the_price_of_avoiding_a_tonne():
    """A second truck, at 100, lets the second box skip a queue that burns 20 litres."""
    gate = terminal(closes=150) | {
        "turn_times": [
            {"start": 0, "queue_min": 0, "operation_min": 10},
            {"start": 60, "queue_min": 200, "operation_min": 10},
        ]
    }
    order = {"id": "A", "terminal": "Quay", "size": 40, "count": 2}
    problem = tiny(terminals=[gate, terminal("Pier")], orders=[order])
    _, taxed = tas.sweep(problem, {"carbon_per_kg": [0, 5]}, seeds=1).rows()
    assert taxed["co2_avoided_kg"] == pytest.approx(50)
    assert taxed["cost_per_t_avoided"] == pytest.approx((100 - 20 * 1.5) / 0.05)


def test_an_interrupted_sweep_resumes(serial, tmp_path):
    def interrupt(done, _):
        if done == 5:
            raise KeyboardInterrupt

    path, resumed = tmp_path / "runs.jsonl", []
    cut = tas.sweep(FAN, GRID, checkpoint=path, on_progress=interrupt, **QUICK)
    assert (cut.complete, [row["runs"] for row in cut.rows()]) == (False, [3, 2, 0, 0])
    path.write_bytes(path.read_bytes() + b'{"run": "torn')
    whole = tas.sweep(
        FAN, GRID, checkpoint=path, on_progress=lambda done, _: resumed.append(done), **QUICK
    )
    assert (whole, resumed) == (serial, list(range(6, 13)))


def test_a_checkpoint_serves_only_the_same_runs(tmp_path):
    path = tmp_path / "runs.jsonl"
    costs = [
        tas.sweep(tiny(fleet={"fixed_cost": cost}), {"speed_kmh": [60]}, checkpoint=path).rows()[0]
        for cost in (100, 150)
    ]
    assert costs[1]["cost_best"] - costs[0]["cost_best"] == pytest.approx(50)
    path.write_text("my notes")
    with pytest.raises(tas.InputError, match="not the checkpoint"):
        tas.sweep(tiny(), {"speed_kmh": [60]}, checkpoint=path)
    assert path.read_text() == "my notes"


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ({"speed": [1]}, "did you mean 'speed_kmh'"),
        ({"speed_kmh": [60, -1]}, "fleet.speed_kmh"),
        ({"speed_kmh": 60}, "list of numbers"),
        ({"speed_kmh": range(1, 10**12)}, "past the limit"),
    ],
)
def test_a_bad_grid_is_refused_before_any_run(vary, cause):
    with pytest.raises(tas.InputError, match=cause):
        tas.sweep(tiny(), vary, on_progress=lambda *_: pytest.fail("a run began"))


def test_a_speed_that_cannot_matter_is_refused():
    with pytest.raises(tas.InputError, match="travel_min"):
        tas.sweep(case("depot-small"), {"speed_kmh": [30, 90]})


def test_any_executor_gives_the_serial_table(serial):
    with ThreadPoolExecutor(3) as executor:
        assert tas.sweep(FAN, GRID, executor=executor, **QUICK) == serial


def test_a_dask_cluster_that_loses_a_worker_gives_the_serial_table(serial, tmp_path):
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, **local)
    with cluster, Client(cluster) as client:
        victim = min(client.run(os.getpid).values())

        def kill_midway(done, _):
            if done == 3:
                os.kill(victim, signal.SIGKILL)

        executor = client.get_executor(pure=False)
        assert tas.sweep(FAN, GRID, executor=executor, on_progress=kill_midway, **QUICK) == serial
        assert victim not in client.run(os.getpid, on_error="ignore").values()

        tas.write(FAN, tmp_path / "day.json")
        tas.write(serial, tmp_path / "serial.csv")
        flags = [
            "--vary",
            "speed_kmh=45:60:15",
            "--vary",
            "fixed_cost=200,400",
            "--generations",
            "10",
        ]
        flags += ["--scheduler", cluster.scheduler_address, "-o", str(tmp_path / "dask.csv")]
        assert main(["sweep", str(tmp_path / "day.json"), *flags]) == 0
    assert (tmp_path / "dask.csv").read_bytes() == (tmp_path / "serial.csv").read_bytes()
    assert not list(tmp_path.glob("*.jsonl"))


def sweep_command(folder, address):
    tas.write(tiny(), folder / "day.json")
    flags = "--vary fixed_cost=1 --seeds 1 --generations 0 --scheduler"
    return ["sweep", str(folder / "day.json"), "-o", str(folder / "t.csv"), *flags.split(), address]


def test_a_dask_cluster_without_workers_says_so_and_waits_for_one(tmp_path, capsys):
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    cluster = LocalCluster(n_workers=0, processes=False, protocol="tcp://", **local)
    with cluster, ThreadPoolExecutor(1) as background:
        running = background.submit(main, sweep_command(tmp_path, cluster.scheduler_address))
        said, give_up = "", time.monotonic() + 60
        while "has no workers" not in said and time.monotonic() < give_up:
            time.sleep(0.02)
            said += capsys.readouterr().err
        cluster.scale(1)
        assert running.result(60) == 0
    assert "has no workers; waiting" in said


def test_a_dask_scheduler_without_tas_is_named(tmp_path, capsys):
    code = """
import sys, distributed
sys.modules["tas"] = None
local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
with distributed.LocalCluster(n_workers=0, **local) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as scheduler:
        assert main(sweep_command(tmp_path, scheduler.stdout.readline().strip())) == 2
    assert "its scheduler cannot import tas" in capsys.readouterr().err


def test_every_figure_is_drawn_and_names_stay_text(serial, tmp_path):
    named = tiny(terminals=[terminal(), terminal(r"_$\frac$")])
    both = tas.compare(named)
    for item in (serial, both, both.with_appointments, named):
        tas.write(item, tmp_path / "figure.png")
        assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
