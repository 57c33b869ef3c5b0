import csv
import datetime as dt

import openpyxl
import pandas as pd
import pytest

import tas
from cases import case, random_problem
from sample_plans import HOSTILE, hostile_result, last_moment_result, small_result


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def edited(tmp_path):
    """Check the small plan after these changes, given by row."""

    def edited(changes, drop=()):
        result, path = small_result(), tmp_path / "plan.csv"
        tas.write(result, path)
        rows = [row | changes.get(at, {}) for at, row in enumerate(rows_of(path))]
        with open(path, "w", newline="") as file:
            names = [name for name in rows[0] if name not in drop]
            writer = csv.DictWriter(file, names, delimiter=";", extrasaction="ignore")
            writer.writeheader()
            writer.writerows(reversed(rows))
        return tas.check(result.problem, tas.read_plan(path, result.problem))

    return edited


def test_one_row_per_box(tmp_path):
    tas.write(small_result(), tmp_path / "plan.csv")
    assert [",".join(list(row.values())[:10]) for row in rows_of(tmp_path / "plan.csv")] == [
        "1,1,A,20,Quay,07:00 to 08:00,06:40,06:50,07:20,08:21",
        "1,1,B,20,Pier,07:00 to 08:00,06:40,06:50,07:40,08:21",
        "1,2,'007,40,Quay,09:00 to 10:00,09:00,09:05,09:59,10:40",
        *["3,1,N,20,Pier,00:00+1 to 01:00+1,23:40,23:50,00:20+1,01:01+1"] * 2,
    ]


@pytest.mark.filterwarnings("error::tas.InputWarning")
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_table_reads_back_as_the_same_plan(tmp_path, ending):
    problems = [case("depot-small"), case("fan2019"), *map(random_problem, range(20))]
    for result in (small_result(), hostile_result(), *map(last_moment_result, problems)):
        tas.write(result, tmp_path / f"plan.{ending}")
        assert tas.read_plan(tmp_path / f"plan.{ending}", result.problem) == result.plan
        assert tas.read_plan(tmp_path / f"plan.{ending}") == result.plan


def test_no_cell_starts_a_formula_or_holds_a_control_character(tmp_path):
    tas.write(hostile_result(), tmp_path / "plan.csv")
    rows = rows_of(tmp_path / "plan.csv")
    assert len(rows) == len(HOSTILE) + 1
    for cell in (cell for row in rows for cell in row.values()):
        assert cell.isprintable() and ";" not in cell
        assert not cell.startswith(("=", "+", "-", "@"))


def test_times_as_excel_saves_them_again_change_nothing(edited):
    report = edited({0: {"Load": "6:40:00 AM", "Gate": "7:20"}, 2: {"Gate": "9:59:00"}})
    assert report == small_result().report


def test_an_edited_time_wins_over_the_exact_one(edited):
    report = edited({2: {"Gate": "09:40"}})
    assert report.ok and report.trucks[0].trips[1].visits[0].enter == 580
    assert report.cost.waiting == pytest.approx(4.5 / 60 * 30)
    assert [v.rule for v in edited({2: {"Gate": "09:34"}}).violations] == ["arrival"]


def test_a_trip_moved_by_whole_minutes_stays_valid(edited):
    report = edited({0: {"Load": "06:50", "Gate": "07:30"}, 1: {"Load": "06:50", "Gate": "07:50"}})
    assert report.ok
    assert [visit.enter for visit in report.trucks[0].trips[0].visits] == [450.5, 470.5]


def test_a_time_typed_after_midnight_is_the_next_days(edited):
    report = edited({at: {"Load": "00:10", "Gate": "00:55"} for at in (3, 4)})
    assert report.ok and report.trucks[1].first_start == 1450


def test_a_box_moves_to_another_truck(edited):
    report = edited({2: {"Truck": "3", "Trip": "1"}})
    assert report.ok and [len(day.trips) for day in report.trucks] == [1, 2]
    assert report.cost.total == pytest.approx(small_result().cost.total)


def test_a_table_typed_without_exact_times(edited):
    assert edited({0: {"Terminal": " QUAY", "Container": "a"}}, drop=("Exact", "Trip")).ok


def test_a_box_without_a_truck_is_missing_and_a_bad_cell_is_named(edited):
    assert [(v.rule, v.order) for v in edited({2: {"Truck": ""}}).violations] == [
        ("missing", "007")
    ]
    with pytest.raises(tas.InputError, match=r"(?s)row 5, column I 'Gate': is empty.*'soon'"):
        edited({0: {"Load": "soon"}, 1: {"Gate": ""}})


def test_rows_for_a_data_frame():
    frame = pd.DataFrame(small_result().rows())
    assert list(frame["id"]) == ["A", "B", "007", "N", "N"]
    assert list(frame["truck"]) == [1, 1, 1, 3, 3]
    assert list(frame.loc[0, ["period_start", "depart", "enter", "back"]]) == [420, 410, 440.5, 501]
    last = hostile_result().rows()[-1]
    assert (last["truck"], last["left_over"]) == (None, "no_slot")


def test_a_notebook_shows_the_summary_as_text():
    result = hostile_result()
    shown = result._repr_html_()
    assert f"{result.cost.total:,.2f}" in shown and "1 box left over" in shown
    assert "<script" not in shown and "\x1b" not in shown and "NOT VALID" not in shown


@pytest.mark.parametrize("period", ["17:00 to 18:00", "08:00-09:00", "17:00", "09:00+1 to 10:00+1"])
@pytest.mark.parametrize("drop", [(), ("Exact",)])
def test_an_edited_period_gets_a_warning(edited, period, drop):
    with pytest.warns(tas.InputWarning, match=r"1 row \(4\) whose Period disagrees with Gate"):
        assert edited({2: {"Period": period}}, drop).ok


@pytest.mark.filterwarnings("error::tas.InputWarning")
def test_a_period_that_was_left_alone_or_that_agrees_gets_none(edited):
    assert edited({2: {"Gate": "10:10"}}).trucks[0].trips[1].visits[0].enter == 610
    assert edited({2: {"Period": "9:00 AM - 10:00 AM"}}).ok


@pytest.mark.parametrize(
    ("sheet", "cell", "value"),
    [
        ("Dispatch", "A6", 3),
        ("Dispatch", "C6", "08:30"),
        ("Dispatch", "E6", "A"),
        ("Dispatch", "E6", None),
        ("Dispatch", "H6", "17:00 to 18:00"),
        ("Dispatch", "J6", dt.time(9, 40)),
        ("Bookings", "B5", "17:00 to 18:00"),
    ],
)
def test_an_edit_to_a_sheet_that_is_not_read_gets_a_warning(tmp_path, sheet, cell, value):
    result, path = small_result(), tmp_path / "plan.xlsx"
    tas.write(result, path)
    book = openpyxl.load_workbook(path)
    book["Boxes"].row_dimensions[4].hidden = True  # a filter changes nothing
    book["Dispatch"]["J4"] = dt.time(7, 20)  # and nor does a time that is typed again
    book.save(path)
    assert tas.read_plan(path, result.problem, strict=True) == result.plan
    book[sheet][cell] = value
    book.save(path)
    with pytest.warns(tas.InputWarning, match=f"disagrees with the sheet '{sheet}'"):
        assert tas.read_plan(path, result.problem) == result.plan
