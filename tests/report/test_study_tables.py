"""The CSV files of studies show clock times and whole minutes."""

import csv

import tas
from cases import tiny
from sample_plans import result_of, small_result
from tas.studies.compare import Comparison

CALM = {"runs": 2, "drive_spread": 0, "turn_spread": 0, "hour_spread": 0}


def saved(study, path, *names):
    tas.write(study, path)
    with open(path, encoding="utf-8-sig", newline="") as file:
        return [tuple(map(row.get, names)) for row in csv.DictReader(file)]


def test_a_simulation(tmp_path):
    result = small_result()
    risks = tas.simulate(result.problem, result, **CALM)
    assert saved(risks, tmp_path / "risks.csv", "enter", "slack_min", "mean_enter_clock")[2:] == [
        ("599", "0", "09:59"),
        ("1460", "40", "00:20+1"),
    ]
    assert risks.rows()[2]["enter"] == 599.99999


def test_both_kinds_follow_a_change_of_the_clocks(tmp_path):
    problem = tiny(date="2026-03-29", time_zone="Europe/Berlin")
    trip = tas.Trip(130.578942, (tas.Stop("Quay", 170.578942, ("A",)),))
    result = result_of(problem, tas.Plan(trucks=[tas.Truck((trip,))]))
    path, names = tmp_path / "study.csv", ("first_start", "first_start_clock", "outside_min")
    assert saved(Comparison(result, result), path, *names) == [("130", "03:10", "5")] * 2
    assert saved(tas.simulate(problem, result, **CALM), path, "enter_clock") == [("03:50",)]
