"""What people read of a day that uses all of version 2."""

import datetime as dt
import pickle
from collections import Counter

import openpyxl
import pytest

import tas
from planted import planted_day
from sample_plans import haulier_result, result_of, small_result
from tas.cli.main import main
from tas.report.bookings import booking_list
from tas.report.dispatch import dispatch


def columns(section, *names):
    rows = (dict(zip(section.columns, row, strict=True)) for row in section.rows)
    return [tuple(row[name] for name in names) for row in rows]


def test_a_drivers_sheet_goes_stop_by_stop():
    table = dispatch(haulier_result()).table
    assert columns(table, "Truck", "Arrive", "Start", "End", "Place", "Action", "Containers") == [
        ("BX-12-KL", None, "06:30", "06:40", "Depot", "load", "OUT, ON"),
        ("BX-12-KL", "07:00", "07:00", "07:14", "Quay", "drop", "OUT"),
        ("BX-12-KL", None, None, None, "Quay", "collect", "IMP"),
        ("BX-12-KL", None, "07:34", "08:10", "Bakery", "break", None),
        ("BX-12-KL", "07:34", "08:10", "09:01", "Bakery", "drop", "ON"),
        ("BX-12-KL", None, None, None, "Bakery", "live", "IMP"),
        ("BX-12-KL", "09:21", "09:21", "09:26", "Depot", "unload", "IMP"),
        ("day 1", None, "08:00", None, "Depot", "leave empty", None),
        ("day 1", "08:20", "08:20", "08:26", "Bakery", "collect", "EXP"),
        ("day 1", "08:46", "08:46", "08:56", "Pier", "drop", "EXP"),
        ("day 1", None, None, None, "Pier", "collect", "MT"),
        ("day 1", None, "09:17", "10:00", "Depot", "break", None),
        ("day 1", "09:17", "10:00", "10:05", "Depot", "unload", "MT"),
    ]


def test_the_halves_of_a_dual_stand_together_and_a_held_slot_is_marked():
    names = ("Terminal", "Period", "Action", "Type", "Containers", "Dual with", "Status")
    assert columns(booking_list(haulier_result()), *names) == [
        ("Quay", "07:00 to 08:00", "drop", "export", "OUT", "IMP", None),
        ("Quay", "07:00 to 08:00", "collect", "import", "IMP", "OUT", None),
        ("Pier", "08:30 to 09:15", "drop", None, "EXP", "MT", "already held"),
        ("Pier", "08:00 to 09:00", "collect", None, "MT", "EXP", None),
    ]


def test_the_summary_and_check(tmp_path, capsys):
    result, day, plan = haulier_result(), str(tmp_path / "day.json"), str(tmp_path / "plan.xlsx")
    tas.write(result.problem, day)
    tas.write(result, plan)
    assert main(["check", day, plan]) == 0
    printed = capsys.readouterr().out
    assert printed.splitlines()[1].startswith("BX-12-KL ")
    for text in (printed, repr(result), result._repr_html_()):
        assert "5 boxes, 2 trucks, 2 trips, 06:30 to 10:05" in text
        assert "running 150.50, skipped 150.00" in text
        assert "121 km (101 loaded, 20 empty)" in text and "2 visits, 100 % dual" in text
        assert "2 boxes left out for 150.00: SUB ×2" in text and "left over" not in text
    assert "<td>day 1</td>" in result._repr_html_()
    book = openpyxl.load_workbook(plan)
    summary = {row[0]: row[1] for row in book["Summary"].values}
    wanted = {"Cost of running": 150.5, "Cost of boxes left out": 150, "Loaded": 101, "Empty": 20}
    assert summary.items() >= (wanted | {"Dual visits": 100, "Boxes delivered": 5}).items()
    assert list(book["Left out"].values)[3:] == [("SUB", "Depot", "Pier", 40, 2, 150)]
    assert book["Dispatch"]["A2"].value.startswith("Checked: 2 boxes left out at their price")


def test_a_broken_rule_names_its_truck(tmp_path):
    good = haulier_result()
    result = result_of(good.problem.replace(fleet={"max_shift_min": 170}), good.plan)
    (broken,) = pickle.loads(pickle.dumps(result)).report.violations
    assert broken[2:] == (6, None, 1, None) and str(broken).startswith("truck BX-12-KL: the shift")
    assert result.report.to_dict()["violations"][0]["truck_name"] == "BX-12-KL"
    tas.write(result, tmp_path / "plan.xlsx")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Broken rules"]["A4"].value == "BX-12-KL"


def test_rows_follow_each_box_from_end_to_end():
    rows = {row["id"]: row for row in haulier_result().rows()}
    wanted = {
        "IMP": {"origin": "Quay", "terminal": "Depot", "truck": 1, "truck_name": "BX-12-KL"}
        | {"collect_period_start": 420, "collect_enter": 420, "collect_type": "import"}
        | {"via": "Bakery", "via_arrive": 454, "via_enter": 490, "via_leave": 541}
        | {"period_start": None, "enter": 561, "leave": 566, "skipped": False},
        "EXP": {"period_start": 510, "period_end": 555, "drop_held": True, "collect_enter": 500},
        "SUB": {"truck": None, "skipped": True, "skip_cost": 75, "left_over": None},
    }
    assert {name: {key: rows[name][key] for key in wanted[name]} for name in wanted} == wanted
    dated = next(row for row in haulier_result().rows(datetimes=True) if row["id"] == "IMP")
    assert dated["via_enter"] == dt.datetime(2026, 3, 2, 8, 10)
    assert {key for key, value in dated.items() if type(value) is float} == {"weight_t"}
    assert len(small_result().rows()[0]) == 15


@pytest.mark.parametrize("seed", range(10, 30))
def test_no_box_booking_or_break_is_lost(seed):
    result = result_of(*planted_day(seed))
    orders, gates = result.problem.orders, {gate.name for gate in result.problem.terminals}
    assert Counter(row["id"] for row in result.rows()) == {box.id: box.count for box in orders}
    at_gates = sum((box.origin in gates) + (box.destination in gates) for box in orders)
    assert sum(count for (count,) in columns(booking_list(result), "Boxes")) == at_gates
    if result.problem.newer_fields:
        lines = columns(dispatch(result).table, "Action", "Containers")
        named = Counter(name for _, names in lines if names for name in names.split(", "))
        assert named == {box.id: len(box.tasks()) for box in orders}
        assert lines.count(("break", None)) == sum(len(day.breaks) for day in result.report.trucks)
