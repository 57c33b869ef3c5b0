"""A result whose records are built on first use is like any other."""

import copy
import dataclasses
import pickle
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tas
from cases import case, tiny
from tas.planning import no_plan, records
from tas.planning import result as results
from tas.search import rehearsal
from tas.search.arrays import Arrays
from tas.search.finishing import finishing_seconds
from tas.search.first_plan import first_plan
from tas.search.terms import Terms

FAN = case("fan2019")


def solved(**options):
    return tas.solve(FAN, generations=0, **options)


def test_the_records_are_built_and_checked_once_and_only_when_asked_for(monkeypatch):
    checks = []
    monkeypatch.setattr(records, "check", lambda *given: checks.append(1) or tas.check(*given))
    result = solved(margin_min=2)
    figures = (result.cost, result.trucks, result.left_over, result.gap)
    assert checks == []
    assert figures == (result.report.cost, len(result.plan.trucks), (), None)
    assert (checks, result.plan.margin_min) == ([1], 2)


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, dataclasses.replace, lambda r: pickle.loads(pickle.dumps(r))]
)
def test_a_copy_is_equal(twin):
    result = solved()
    other = twin(result)
    assert type(other) is tas.Result
    assert (other, hash(other), repr(other)) == (result, hash(result), repr(result))


def test_other_records_bring_their_own_figures():
    empty = tas.Plan(trucks=[])
    other = dataclasses.replace(solved(), plan=empty, report=tas.check(FAN, empty))
    assert (other.cost.total, other.trucks) == (0, 0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        solved().plan = empty


def test_threads_get_the_same_records():
    result = solved()
    with ThreadPoolExecutor(4) as pool:
        plans = list(pool.map(lambda _: result.report and result.plan, range(4)))
    assert all(plan is result.plan for plan in plans)


def test_a_broken_timetable_is_not_handed_over(monkeypatch):
    def late(*given, to_timetable=results.to_timetable):
        table, missing = to_timetable(*given)
        return table._replace(start=table.start + 1), missing

    monkeypatch.setattr(results, "to_timetable", late)
    with pytest.raises(AssertionError, match="arrival"):
        solved()
    monkeypatch.setattr(results, "audit", lambda *_: results.Audit(frozenset(), None, 0))
    unchecked = solved()
    with pytest.raises(AssertionError, match="before it can arrive"):
        _ = unchecked.plan


def test_causes_are_counted_only_if_the_first_plan_lacks_boxes(monkeypatch):
    heavy = tiny(
        fleet={"payload_t": 9}, orders=[{"id": "A", "terminal": "Quay", "size": 40, "weight_t": 20}]
    )
    with pytest.raises(tas.NoPlanError, match="cannot be planned"):
        tas.solve(heavy, on_progress=lambda _: pytest.fail("searched"))
    monkeypatch.setattr(no_plan, "counting_causes", lambda *_: pytest.fail("counted"))
    assert solved().report.ok


@pytest.mark.parametrize("name", ["fan2019", "open-small"])
def test_a_slower_machine_sets_more_time_aside(monkeypatch, name):
    def set_aside(step):
        ticks = iter(range(0, 10**6, step))
        monkeypatch.setattr(time, "monotonic", lambda: next(ticks))
        arrays = Arrays(case(name), Terms())
        first = first_plan(arrays, np.random.default_rng(0))
        return finishing_seconds(arrays, first, step), rehearsal.records_seconds(arrays)

    fast = np.array(set_aside(1))
    assert fast.all()
    assert set_aside(3) == pytest.approx(3 * fast)


def test_a_first_plan_may_need_a_truck_for_every_box():
    orders = [{"id": "A", "terminal": "Quay", "size": 40, "count": 1500, "due": 40}]
    assert tas.solve(tiny(fleet={"trucks": 1500}, orders=orders), generations=0).trucks == 1500
