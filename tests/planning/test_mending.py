import time

import pytest

import tas
from cases import case, terminal, tiny
from tas.causes.impossible_day import counting_causes
from tas.planning import mend


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(mend, "_SECONDS", 120.0)


def order(name="A", **fields):
    return {"id": name, "terminal": "Quay", "size": 40, **fields}


def explained(problem, deadline=None):
    def try_solve(changed):
        result = tas.solve(changed, partial=True, generations=40)
        return None if result.left_over else result

    assert not counting_causes(problem)
    left_over = tas.solve(problem, partial=True, generations=40).left_over
    error = mend.explain_failure(problem, left_over, try_solve, deadline)
    assert error.left_over == left_over
    assert "--partial (partial=True)" in str(error)
    return error


def test_the_bound_proves_the_fleet_too_small_and_a_plan_confirms_the_mend():
    error = explained(case("fan2019").replace(fleet={"trucks": 9}))
    assert error.impossible
    assert "needs at least 10 trucks, the fleet has 9" in str(error)
    assert "not found, no truck left" in str(error)
    assert "A plan was found with 10 trucks" in str(error)


@pytest.mark.parametrize("quotas", [["quota_40"], ["quota_40", "quota"]])
def test_a_slot_is_offered_in_place_of_a_truck(quotas):
    spans = [(60, 90, 2), (200, 260, 0), (500, 560, 1)]
    periods = [{"start": s, "end": e} | dict.fromkeys(quotas, q) for s, e, q in spans]
    gate = terminal(periods=periods)
    problem = tiny(terminals=[gate, terminal("Pier")], orders=[order(count=3)], fleet={"trucks": 1})
    mend = "A plan was found with 2 trucks, or with 1 more 40 ft slot at Quay 03:20-04:20."
    assert mend in str(explained(problem))


def test_a_cut_off_is_moved_where_no_truck_or_slot_helps():
    far = [[0, 200, 10], [30, 0, 10], [30, 10, 0]]
    orders = [order(size=20, due=60, count=2), order("B", size=20, terminal="Pier")]
    error = explained(tiny(distance_km=far, orders=orders))
    assert error.impossible
    assert "A plan was found with the cut-off of A 145 min later." in str(error)


def test_out_of_time_nothing_is_claimed():
    error = explained(case("fan2019").replace(fleet={"trucks": 9}), time.monotonic())
    assert not error.impossible
    assert str(error).startswith("no plan was found for all the boxes\n  not found, no truck left")


def test_a_day_that_only_the_search_failed_on_is_not_called_impossible():
    left_over = tas.solve(tiny(fleet={"trucks": 0}), partial=True).left_over
    error = mend.explain_failure(tiny(), left_over, tas.solve, None)
    assert not error.impossible
    assert "The day has a plan" in str(error)
