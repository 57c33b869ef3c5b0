"""What people read of a day that uses all of version 2."""

import csv
import datetime as dt
import pickle
from collections import Counter
from dataclasses import replace

import openpyxl
import pytest

import tas
from planted import planted_day
from sample_plans import HOSTILE, haulier_result, result_of, small_result
from tas.cli.main import main
from tas.model.left_over import LeftOver
from tas.model.origin import Origin, UnreadRow
from tas.model.plan import amended
from tas.report.bookings import booking_list
from tas.report.dispatch import dispatch


def columns(section, *names):
    rows = (dict(zip(section.columns, row, strict=True)) for row in section.rows)
    return [tuple(row[name] for name in names) for row in rows]


def test_a_drivers_sheet_goes_stop_by_stop():
    table = dispatch(haulier_result()).table
    assert columns(table, "Truck", "Arrive", "Start", "End", "Place", "Action", "Containers") == [
        ("BX-12-KL", None, "06:30", "06:40", "Depot", "load", "OUT"),
        ("BX-12-KL", None, None, None, "Depot", "load", "ON"),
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


def test_deadlines_weights_and_notes_go_with_each_box():
    result, names = haulier_result(), ("Containers", "Action", "Deadline", "Weight", "Vessel")
    lines = columns(dispatch(result).table, *names, "Note: Type")
    assert [line for line in lines if line[0] in ("OUT", "IMP")] == [
        ("OUT", "load", "07:30 to deliver", None, None, None),
        ("OUT", "drop", "07:30", None, None, None),
        ("IMP", "collect", "10:00 for live work", "12.5 t", "=Ever <b>", "007"),
        ("IMP", "live", "10:00", "12.5 t, then 2.2 t", "=Ever <b>", "007"),
        ("IMP", "unload", None, "2.2 t", "=Ever <b>", "007"),
    ]
    assert columns(booking_list(result), *names)[:2] == [lines[2][:5], lines[3][:5]]
    assert next(row for row in result.rows() if row["id"] == "IMP")["notes"]["Type"] == "007"


@pytest.mark.filterwarnings("error::tas.InputWarning")
def test_notes_stay_text_and_never_pass_for_a_column_of_the_plan(tmp_path):
    ours = ["Truck", "Truck no", "Gate (in)", "Order", "Exact", "size", "Size", "Note: Size"]
    notes = dict.fromkeys((*ours, "Weight", "Cut-off", *HOSTILE), "=1+1")
    good = haulier_result()
    orders = [replace(order, notes=notes) for order in good.problem.orders]
    result = result_of(good.problem.replace(orders=orders), good.plan)
    for path in (tmp_path / "plan.csv", tmp_path / "plan.xlsx"):
        tas.write(result, path)
        assert tas.read_plan(path, result.problem) == result.plan
    with open(tmp_path / "plan.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert rows[1].count("'=1+1") == len(notes)
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for name in ("Left out", "Bookings", "Dispatch", "Boxes"):
        assert [cell.value for cell in book[name][4]].count("=1+1") == len(notes)
        assert not any(cell.data_type == "f" for row in book[name].rows for cell in row)


def test_replanned_sheets_say_when_and_what_is_done(tmp_path):
    good = haulier_result()
    result = result_of(good.problem, amended(good.plan, now=495.0))
    statuses = [status for (status,) in columns(dispatch(result).table, "Status")]
    assert statuses[:8] == ["done"] * 5 + ["under way"] * 2 + ["to come"]
    assert statuses[8:] == ["done"] + ["to come"] * 5
    tas.write(result, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {sheet["A1"].value for sheet in book} == {"Synthetic haulier, 2026-03-02, revised 08:15"}
    for name, done, to_come in (("Dispatch", "A4", "A11"), ("Bookings", "A4", "A7")):
        assert book[name][done].font.color.rgb != book[name][to_come].font.color.rgb


def test_left_over_boxes_and_unread_rows_are_in_every_output(tmp_path):
    good = haulier_result()
    late = tas.Order(id="LATE", origin="Pier", size=40, collect_by=365, notes={"Vessel": "Swan"})
    problem = good.problem.replace(orders=[*good.problem.orders, late])
    problem.origin = Origin(unread=(UnreadRow("ODD", "row 9", "53 is not a size"),))
    left = (LeftOver("LATE", 1, "cut_off", True),)
    result = result_of(problem, amended(good.plan, left_over=left, partial=True))
    texts = [repr(result)]
    for path in (tmp_path / "plan.csv", tmp_path / "plan.html"):
        tas.write(result, path)
        texts.append(path.read_text(encoding="utf-8"))
    for text in texts:
        assert all(words in text for words in ("LATE", "06:05", "ODD", "row 9", "53 is not a size"))
    assert tas.read_plan(tmp_path / "plan.csv", problem) == result.plan
    assert [(row["id"], row["left_over"]) for row in result.rows() if row["left_over"]] == [
        ("LATE", "cut_off"),
        ("ODD", "not_read"),
    ]
    tas.write(result, tmp_path / "plan.xlsx")
    _, verdict, _, box, row = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Left over"].values
    assert (
        verdict[0] == "Partial plan: 1 box left over, 1 row not read."
        and verdict[0][:-1] in texts[0]
    )
    assert (box[:6], box[-1]) == (("LATE", "Pier", "Depot", 40, 1, "06:05"), "Swan")
    assert list(filter(None, row)) == ["ODD", "not read: row 9: 53 is not a size"]


def test_a_drivers_sheet_with_long_notes_wraps_to_stay_legible_in_print():
    good, notes = haulier_result(), dict.fromkeys("ABC", "ring at the side door " * 3)
    orders = [replace(order, notes=notes) for order in good.problem.orders]
    widths = dispatch(result_of(good.problem.replace(orders=orders), good.plan)).table.columns
    assert sum(widths.values()) <= 180 and widths["Truck"] > len("BX-12-KL")


@pytest.mark.parametrize(
    ("limit", "words"), [(170.578942, "is 5 min"), (175.9, "is less than 1 min")]
)
def test_a_broken_rule_counts_whole_minutes(limit, words):
    good = haulier_result()
    (broken,) = tas.check(
        good.problem.replace(fleet={"max_shift_min": limit}), good.plan
    ).violations
    assert broken.message == f"the shift from 06:30 to 09:26 {words} too long"


def test_a_weight_that_boxes_share_is_that_of_each():
    good = small_result()
    orders = [replace(order, weight_t=9) for order in good.problem.orders]
    result = result_of(good.problem.replace(orders=orders), good.plan)
    for section in (dispatch(result).table, booking_list(result)):
        weights = dict(columns(section, "Containers", "Weight"))
        assert (weights["A"], weights["N ×2"]) == ("9 t", "9 t each")
