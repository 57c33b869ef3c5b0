"""What a workbook holds beside plain values: formulas, merged, hidden and struck-out cells."""

import datetime as dt
import zipfile

import pandas as pd
import pytest
import xlsxwriter

import tas

HEAD = ["Container", "Terminal", "Size"]
BOXES = [[name, "Quay", 40] for name in "ABC"]


@pytest.fixture
def book(tmp_path):
    """Write a workbook. A cell may be (value, format), and `edit` gets the sheet."""

    def book(rows, edit=lambda sheet: None, **options):
        with xlsxwriter.Workbook(tmp_path / "day.xlsx", options) as file:
            sheet = file.add_worksheet()
            edit(sheet)
            for number, row in enumerate(rows):
                for at, cell in enumerate(row):
                    value, style = cell if isinstance(cell, tuple) else (cell, {})
                    if value is not None:
                        sheet.write(number, at, value, file.add_format(style))
        return tmp_path / "day.xlsx"

    return book


def rewrite(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (parts | {part: parts[part].replace(old, new)}).items():
            archive.writestr(name, data)


def test_formulas_that_were_never_calculated_are_refused(load, book):
    rows = [[*HEAD, "Qty", "Weight (t)", "Note"], ["A", "Quay", 40, "=1+2", 20, "=1"]]
    path = book([*rows, ['="B"', "Quay", 20, 1, "=21000/1000"]])
    with pytest.raises(tas.InputError, match="never calculated") as raised:
        load(orders=path)
    assert [fault.place.partition(", ")[2] for fault in raised.value.faults] == [
        "row 2, column D 'Qty'",
        "row 3, column A 'Container'",
        "row 3, column E 'Weight (t)'",
    ]


def test_a_formula_that_was_calculated_gives_its_value(load, book):
    def formulas(sheet):
        sheet.write_formula("D2", "=20+1", None, 21)
        sheet.write_formula("E2", "=0", None, 0)

    path = book([[*HEAD, "Weight (t)", "Ready (min)"], BOXES[0]], formulas)
    rewrite(path, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    problem, warned = load(orders=path)
    assert (problem.orders[0].weight_t, problem.orders[0].ready, warned) == (21, 0, "")


def test_an_error_is_not_an_empty_cell(load, book):
    path = book([[*HEAD, "Due"], BOXES[0]], lambda s: s.write_formula("D2", "=X", None, "#REF!"))
    with pytest.raises(tas.InputError, match="'#REF!' is not a time"):
        load(orders=path)


def test_a_merged_block_holds_for_all_its_rows(load, book):
    path = book([[*HEAD, "Cut-off"], *BOXES], lambda s: s.merge_range("D2:E4", "09:00"))
    problem, warned = load(orders=path)
    assert ([order.due for order in problem.orders], warned) == ([540] * 3, "")


def test_a_cell_merged_into_a_column_holds_there_too(load, book):
    path = book([[*HEAD, "Note", "Cut-off"], *BOXES], lambda s: s.merge_range("D2:E3", "09:00"))
    problem, warned = load(orders=path)
    assert [order.due for order in problem.orders] == [540, 540, None]
    assert "'Cut-off' is read from a cell merged into it" in warned


def test_times_under_the_far_half_of_a_merged_header_are_not_lost_in_silence(load, book):
    rows = [HEAD, [*BOXES[0], "2026-03-02", "09:00"]]
    _, warned = load(orders=book(rows, lambda sheet: sheet.merge_range("D1:E1", "Cut-off")))
    assert "column E holds times, but is ignored" in warned


def test_line_breaks_in_cells(load, book):
    head = [*HEAD, "Gross\r\nWeight (t)", "Cut-off\r\ntime"]
    path = book([head, ["ABCU1\r\n", "Quay", 40, 25, "09:00"]])
    for table in (path, pd.read_excel(path), pd.read_excel(path).to_csv(index=False)):
        problem, warned = load(orders=table)
        assert [(o.id, o.weight_t, o.due) for o in problem.orders] == [("ABCU1", 25, 540)]
        assert not warned


@pytest.mark.parametrize("date_1904", [False, True])
def test_time_cells_in_either_calendar(load, book, date_1904):
    times = [(value, {"num_format": "h:mm"}) for value in (1.0625, 1, 0.5)]
    rows = [[*box, time] for box, time in zip(BOXES, times, strict=True)]
    problem, _ = load(orders=book([[*HEAD, "Cut-off"], *rows], date_1904=date_1904))
    assert [order.due for order in problem.orders] == [1530, 1440, 720]


@pytest.mark.parametrize("number", [44621.375, 44621, 260302])
@pytest.mark.parametrize("header", ["Cut-off", "due"])
def test_the_number_of_a_date_is_not_minutes(load, book, header, number):
    with pytest.raises(tas.InputError, match="looks like a date's number"):
        load(orders=book([[*HEAD, header], [*BOXES[0], number]], date_1904=True))


def test_the_number_of_a_date_needs_a_planning_day(yard, book):
    tas.write(tas.read(yard).replace(date=None), yard)
    path = book([[*HEAD, "Cut-off"], [*BOXES[0], 46083.375]])
    with pytest.raises(tas.InputError, match=r"date's number.*--date"):
        tas.read(yard, orders=path)
    assert tas.read(yard, orders=path, date="2026-03-02").orders[0].due == 540


def test_a_date_alone_through_pandas(load, book):
    day = (dt.date(2026, 3, 2), {"num_format": "yyyy-mm-dd"})
    path = book([[*HEAD, "Cut-off"], [*BOXES[0], day]])
    problem, warned = load(orders=path)
    assert (problem.orders[0].due, warned) == (1439, "")
    frame = pd.read_excel(path)
    assert "1 cut-off at 00:00" in load(orders=frame)[1]
    problem, warned = load(orders=frame.rename(columns={"Cut-off": "Cut-off date"}))
    assert (problem.orders[0].due, warned) == (1439, "")


def test_hidden_and_struck_out_rows(load, book):
    def hide(sheet):
        sheet.set_row(2, options={"hidden": True})
        sheet.set_row(4, 0)

    rows = [HEAD, *BOXES[:2], [("C", {"font_strikeout": True}), "Quay", 40], ["D", "Quay", "?"]]
    with pytest.raises(tas.InputError, match="row 5"):
        load(orders=book(rows, hide))
    problem, warned = load(orders=book(rows, hide), skip_hidden=True)
    assert ([order.id for order in problem.orders], warned) == (["A"], "")
    problem, warned = load(orders=book(rows[:4], hide))
    assert problem.boxes == 3
    assert "2 rows (3, 4) hidden or struck out" in warned and "--skip-hidden" in warned


def test_one_struck_out_cell_does_not_drop_its_box(load, book):
    rows = [[*HEAD, "Cut-off"], [*BOXES[0], ("09:00", {"font_strikeout": True})]]
    problem, warned = load(orders=book(rows), skip_hidden=True)
    assert problem.boxes == 1 and "1 row (2) with a struck-out cell" in warned


def test_a_sheet_too_large_to_hold_is_refused(load, book):
    with pytest.raises(tas.InputError, match="past the limit"):
        load(orders=book([HEAD], lambda sheet: sheet.write("XFD9000", "stray")))
