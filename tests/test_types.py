"""What `mypy --strict` makes of a user's program, in a folder of its own."""

import os
import re
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import tas

ROOT = Path(__file__).parents[1]

RIGHT = """
from typing import assert_type

import tas

gate = tas.Terminal(
    name="Quay", opens=0, closes=600, periods=(tas.Period(start=0, end=600, quota=4),),
    turn_times=(tas.TurnTime(start=0, queue_min=4, operation_min=6),),
)
fleet = tas.Fleet(
    speed_kmh=60, fixed_cost=100, fuel_empty_l_per_km=0.3, fuel_full_l_per_km=0.4,
    fuel_idle_l_per_h=3, co2_kg_per_l=2.6, groups=(tas.Group(name="day", trucks=2),),
)
problem = tas.Problem(
    yard=tas.Yard(loading_min=5), fleet=fleet, terminals=[gate],
    prices=tas.Prices(fuel_per_l=1.5, carbon_per_kg=0.1, waiting_per_h=30),
    sites=[tas.Site(name="Mill", handling_min=10)],
    distance_km=[[0, 9, 9], [9, 0, 9], [9, 9, 0]],
    orders=[
        tas.Order(id="A", destination="Quay", size=40, drop_slot=tas.HeldSlot(start=60, end=120)),
        tas.Order(id="B", origin="Quay", size=20, via=tas.Via(site="Mill", minutes=30)),
        {"id": "C", "terminal": "Quay", "size": 20},
    ],
)
result = tas.solve(problem.replace(fleet={"trucks": 1}), method="hgavns", generations=1)
later = tas.replan(problem, result, now="00:01", generations=1, time_limit=60)
stop = tas.Stop(place="Quay", enter=60, drop=("A",))
plan = tas.Plan(trucks=[tas.Truck((tas.Trip(0, (stop,)),), group="day")])
assert_type(later.changes, tas.Changes | None)
assert_type(result.left_over, tuple[tas.LeftOver, ...])
assert_type(result.plan.trucks[0].trips[0].stops[0].drop, tuple[str, ...])
assert_type(tas.check(problem, plan).violations[0], tas.Violation)
assert_type(tas.check(problem, result).trucks[0].trips[0].visits[0], tas.Visit)
assert_type(tas.simulate(problem, result, runs=2), tas.Simulation)
assert_type(tas.InputError("wrong").faults[0], tas.Fault)
"""
# Each line, and a word of what mypy has to say about it.
WRONG = {
    "tas.Problem(yrad=3)": '"yrad"',
    "tas.Problem(yard=3)": '"yard"',
    "day.replace(flete={})": '"flete"',
    "tas.replan(day, plan, now=0, time_limt=1)": '"time_limt"',
    "tas.solve(day, method='exakt')": "exakt",
    "tas.compare(day, method='exakt')": "exakt",
    "tas.sweep(day, {}, generation=1)": '"generation"',
    "tas.Order(id='A', size=30)": '"size"',
    "tas.Plan(truck=[])": '"truck"',
    "tas.check(day, day)": "Argument 2",
    "tas.solve(day).cost.totl": '"totl"',
    "tas.slove(day)": '"slove"',
}
PREAMBLE = "import tas; day, plan = tas.example(), tas.Plan(trucks=[])"


@pytest.fixture(scope="module")
def errors(tmp_path_factory):
    """By file and line. The environment has only the step of `make setup` that mypy relies on."""
    folder = tmp_path_factory.mktemp("user")
    venv.create(home := folder / "env", symlinks=True)
    env = {k: v for k, v in os.environ.items() if k not in ("MYPYPATH", "PYTHONPATH", "MAKEFLAGS")}
    taken_as_made = [f"--old-file={home}/{step}" for step in (".tools", ".core")]
    subprocess.run(["make", f"VENV={home}", *taken_as_made, "setup"], cwd=ROOT, env=env, check=True)

    (folder / "right.py").write_text(RIGHT)
    (folder / "wrong.py").write_text("\n".join([PREAMBLE, *WRONG]))
    (folder / "names.py").write_text(f"from tas import {', '.join(tas.__all__)}")
    mypy = [sys.executable, "-m", "mypy", "--strict", f"--python-executable={home}/bin/python"]
    files = ["right.py", "wrong.py", "names.py"]
    done = subprocess.run([*mypy, *files], cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 1, done.stdout + done.stderr
    found = re.findall(r"^(.+?):(\d+): error: (.*)", done.stdout, re.M)
    return {(name, int(line)): text for name, line, text in found}


def test_a_right_program_passes_and_runs(errors):
    assert {at: text for at, text in errors.items() if at[0] != "wrong.py"} == {}
    exec(RIGHT, {})


@pytest.mark.parametrize(("number", "line"), list(enumerate(WRONG, 2)))
def test_a_mistake_is_caught(errors, number, line):
    assert WRONG[line] in errors["wrong.py", number]
