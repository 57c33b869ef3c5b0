"""Orders as programs hold them, and results as programs store them."""

import dataclasses
import datetime as dt
import json
import sqlite3
import uuid
from collections import namedtuple
from contextlib import closing
from decimal import Decimal
from types import SimpleNamespace

import pytest

import tas
from cases import tiny
from hand_day import hand_day

ORDER = {"id": "A", "origin": "Pier", "destination": "Quay", "size": 20, "count": 2, "due": None}


def database_row(**columns):
    with closing(sqlite3.connect(":memory:")) as database:
        database.row_factory = sqlite3.Row
        query = "select " + ", ".join(f':{name} as "{name}"' for name in columns)
        return database.execute(query, columns).fetchone()


def named_tuple(**columns):
    return namedtuple("Job", columns)(**columns)


def data_class(**columns):
    return dataclasses.make_dataclass("Job", columns, slots=True)(**columns)


def with_properties(**columns):
    getters = {name: property(lambda _, name=name: columns[name]) for name in columns}
    return type("Job", (), getters)()


RECORDS = [database_row, named_tuple, data_class, SimpleNamespace]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("record", [*RECORDS, with_properties])
def test_an_order_may_be_any_record_with_columns_of_its_own(record):
    orders = iter([record(**ORDER, invoice=7, notes="call first")])
    assert tiny(orders=orders) == tiny(orders=[ORDER])


@pytest.mark.parametrize("record", RECORDS)
def test_a_column_that_looks_misspelt_gets_a_warning(record):
    with pytest.warns(tas.InputWarning, match="'wieght_t' is not used; did you mean 'weight_t'"):
        tiny(orders=[record(**ORDER, wieght_t=20)])


@pytest.mark.parametrize("record", RECORDS)
def test_a_records_fault_has_its_place(record):
    with pytest.raises(tas.InputError, match=r"orders\[0\].size \(id 'A'\): must be 20, 40 or 45"):
        tiny(orders=[record(**ORDER | {"size": 30})])


@pytest.mark.parametrize("record", [named_tuple, data_class, SimpleNamespace])
def test_the_parts_of_an_order_may_be_records_too(record):
    live, held = {"site": "Bakery", "minutes": 40}, {"start": 60, "end": 120}
    records, _ = hand_day()
    records["orders"][1] |= {"via": record(**live), "collect_slot": record(**held)}
    assert tas.Problem(**records) == tas.Problem(**hand_day({"IMP.collect_slot": held})[0])


def test_uuids_and_decimals():
    key = uuid.UUID(int=7)
    numbers = {"size": Decimal(20), "count": Decimal("2.00"), "weight_t": Decimal("9.5")}
    (order,) = tiny(orders=[named_tuple(**ORDER | numbers | {"id": key})]).orders
    assert (order.id, order.size, order.count, order.weight_t) == (str(key), 20, 2, 9.5)
    with pytest.raises(tas.InputError, match=r"count \(id 'A'\): must be a whole number"):
        tiny(orders=[ORDER | {"count": Decimal("2.5")}])


def test_a_last_free_day_that_may_be_a_date_alone_gets_a_warning():
    with pytest.warns(tas.InputWarning, match="1 cut-off at 00:00"):
        tiny(date="2026-03-02", orders=[ORDER | {"collect_by": dt.datetime(2026, 3, 3)}])


@pytest.fixture(scope="module")
def result():
    changes = {"date": "2026-03-02", "day.break_min": 30, "day.break_after_min": 120}
    changes["orders.3"] = {"id": "LONG", "destination": "Pier", "size": 45}
    changes["orders.4"] = {"id": "CHEAP", "destination": "Pier", "size": 40, "skip_cost": 1}
    return tas.solve(tas.Problem(**hand_day(changes)[0]), generations=2, partial=True)


def test_check_takes_a_result(result):
    assert tas.check(result.problem, result) == result.report
    with pytest.raises(tas.InputError, match="expected a Plan or a Result, not a dict"):
        tas.check(result.problem, result.to_dict())


def test_results_and_reports_are_ready_for_json(result):
    later = tas.replan(result.problem, result, now=30, late={1: 20}, generations=1, partial=True)
    for each in (result, later):
        values = json.loads(json.dumps(each.to_dict(), allow_nan=False))
        assert values == each.to_dict()
        assert tas.Plan.from_dict(values) == each.plan
        report = values["report"]
        assert report == each.report.to_dict()
        assert (report["cost"]["total"], report["skipped"]) == (each.cost.total, {"CHEAP": 1})
        assert [(v["rule"], v["order"]) for v in report["violations"]] == [("missing", "LONG")]


def test_every_violation_has_the_same_keys():
    problem, plan = hand_day({"EXP.count": 2, "EXP.due": 90})
    late, missing = tas.check(tas.Problem(**problem), tas.Plan(**plan)).to_dict()["violations"]
    assert late.keys() == missing.keys()
    assert (late["truck_name"], missing["truck_name"]) == ("day 1", None)


def test_rows_have_date_times_if_the_problem_has_a_date(result):
    midnight = dt.datetime(2026, 3, 2)
    for row, dated in zip(result.rows(), result.rows(datetimes=True), strict=True):
        endings = ("start", "end", "depart", "arrive", "enter", "leave", "back")
        times = {key for key in row if key.endswith(endings) and row[key] is not None}
        assert bool(times) == (row["id"] not in ("LONG", "CHEAP"))
        assert dated == row | {key: midnight + dt.timedelta(minutes=row[key]) for key in times}
    with pytest.raises(tas.InputError, match="needs a problem with a date"):
        tas.solve(tiny(), generations=0).rows(datetimes=True)
