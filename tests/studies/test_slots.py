import pickle

import pytest

import tas
from brute_force import optimum
from cases import random_problem, save, terminal, tiny, tiny_values
from tas.cli.main import main


def two_trucks_for_want_of_a_slot(field="quota_40", size=40, **more):
    """Both slots are in the first hour, and a trip takes longer than that."""
    periods = [{"start": 0, "end": 60, field: 2 * 40 // size}, {"start": 100, "end": 200, field: 0}]
    order = {"id": "A", "terminal": "Quay", "size": size, "count": 2 * 40 // size}
    gate = terminal(periods=[periods[0], periods[1] | more])
    return {"terminals": [gate, terminal("Pier")], "orders": [order]}


@pytest.mark.parametrize(
    ("day", "size", "extra"),
    [
        (two_trucks_for_want_of_a_slot(), 40, 1),
        (two_trucks_for_want_of_a_slot("quota"), None, 1),
        (two_trucks_for_want_of_a_slot(quota=0), 40, 1),
        (two_trucks_for_want_of_a_slot("quota_20", 20), 20, 2),
    ],
)
def test_the_slot_that_saves_a_truck(day, size, extra):
    advice = tas.slots(tiny(**day))
    (request,) = advice.requests
    assert (request.terminal, request.start, request.end) == ("Quay", 100, 200)
    assert (request.size, request.extra, request.saving) == (size, extra, pytest.approx(100))
    assert (advice.base.trucks, request.result.trucks) == (2, 1)
    assert repr(pickle.loads(pickle.dumps(advice))) == repr(advice)


@pytest.mark.parametrize("seed", [0, 1, 3, 5])
def test_each_saving_is_the_true_one_and_has_its_plan(seed):
    problem = random_problem(seed, boxes=4, options=("shared_quota",))
    advice = tas.slots(problem, top=3)
    assert advice.requests
    for request in advice.requests:
        wider, plan = request.result.problem, request.result.plan
        assert tas.check(wider, plan).ok
        broken = tas.check(problem, plan).violations
        assert max(violation.amount for violation in broken) == request.extra
        assert request.saving == pytest.approx(optimum(problem) - optimum(wider), abs=1e-2)


def test_a_day_without_quotas_needs_no_slot():
    assert "No extra slot was found" in repr(tas.slots(tiny()))
    assert tas.slots(tiny(orders=[])).requests == ()


def test_out_of_time_there_is_still_a_plan():
    assert tas.slots(tiny(**two_trucks_for_want_of_a_slot()), time_limit=0).base.report.ok


@pytest.mark.parametrize("keyword", ["top", "extra", "time_limit"])
def test_a_bad_option_is_refused(keyword):
    with pytest.raises(tas.InputError, match=keyword):
        tas.slots(tiny(), **{keyword: -1})


def test_the_command(tmp_path, capsys):
    path = save(tmp_path / "day.json", tiny_values(**two_trucks_for_want_of_a_slot()))
    assert main(["slots", str(path), "--top", "1"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "With the slots at hand: 386.00, 2 trucks",
        "  Quay 01:40-03:20: 1 more 40 ft slot would save 100.00 and 1 truck",
    ]
