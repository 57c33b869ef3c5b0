import csv
import subprocess

import openpyxl
import pytest

import programs
import tas
from cases import case, random_problem, terminal, tiny
from sample_plans import hostile_result, last_moment_result, result_of, small_result


def odd_problem():
    periods = [{"start": 0, "end": 60}]
    periods.append({"start": 1000 / 3, "end": 1500.25, "quota": 0})
    return tiny(
        terminals=[
            terminal("Yard", 300, 1600, periods=periods),
            terminal("yard", 5, 5, periods=[]),
        ],
        distance_km=[[0, 1 / 3, 1.234], [2e-7, 0, 1234.5], [1, 0.1 + 0.2, 0]],
        orders=[{"id": "A", "terminal": "yard", "size": 20, "count": 0, "due": 0.00001}],
    )


def values(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].iter_rows(values_only=True))


def test_a_problem_reads_back_equal(tmp_path, recwarn):
    stored = [case("fan2019"), case("depot-small"), hostile_result().problem, odd_problem()]
    for problem in (*stored, tiny(orders=[]), *map(random_problem, range(12))):
        tas.write(problem, tmp_path / "day.xlsx")
        assert tas.read(tmp_path / "day.xlsx") == problem
    assert [str(w.message) for w in recwarn if "ready only after" not in str(w.message)] == []


def test_tables_and_the_date_replace_parts_of_a_workbook(tmp_path):
    tas.write(tiny(date="2026-03-02"), tmp_path / "day.xlsx")
    book = openpyxl.load_workbook(tmp_path / "day.xlsx")
    del book["Orders"]
    book.save(tmp_path / "day.xlsx")
    orders = [{"id": "Z", "terminal": "Pier", "size": 20}]
    found = tas.read(tmp_path / "day.xlsx", orders=orders, date="2026-03-09")
    assert found == tiny(date="2026-03-09", orders=orders)
    with pytest.raises(tas.InputError, match="has no sheet 'Orders'"):
        tas.read(tmp_path / "day.xlsx")


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "fault"),
    [
        ("Site", "B6", "many", "row 6, column B 'Value': 'many' is not a number"),
        ("Site", "B6", 2.5, "row 6, column B 'Value': must be a whole number"),
        ("Site", "A13", "Payloud (t)", "unknown setting 'Payloud .t.'; did you mean"),
        ("Terminals", "C2", "late", "row 2, column C 'Closes': 'late' is not a time"),
        ("Turn times", "A2", "Pier", "has no row for 'Quay'"),
        ("Distances", "C2", None, "row 2, column C 'Quay': is empty"),
        ("Distances", "D1", "Dock", "row 1, column D: unknown terminal 'Dock'"),
    ],
)
def test_a_bad_cell_is_placed(tmp_path, sheet, cell, value, fault):
    tas.write(tiny(), tmp_path / "day.xlsx")
    book = openpyxl.load_workbook(tmp_path / "day.xlsx")
    book[sheet][cell] = value
    book.save(tmp_path / "day.xlsx")
    with pytest.raises(tas.InputError, match=f"sheet '{sheet}'.*{fault}"):
        tas.read(tmp_path / "day.xlsx")


def test_the_workbook_says_what_to_book_and_to_drive(tmp_path):
    path, result = tmp_path / "plan.xlsx", small_result(bound=400.0, min_trucks=1)
    tas.write(result, path)
    summary = {row[0]: row[1:] for row in values(path, "Summary")}
    assert summary["Total cost"] == (pytest.approx(result.cost.total), "EUR")
    assert "% above the optimum; no plan uses fewer than 1 truck" in summary["Gap"][1]
    assert values(path, "Bookings")[3:] == [
        ("Quay", "07:00 to 08:00", 20, 1, "A"),
        ("Quay", "09:00 to 10:00", 40, 1, "007"),
        ("Pier", "07:00 to 08:00", 20, 1, "B"),
        ("Pier", "00:00+1 to 01:00+1", 20, 2, "N ×2"),
    ]
    assert [(*row[:5], *row[-2:]) for row in values(path, "Dispatch")[3:]] == [
        (1, 1, "06:40", "06:50", "A", "07:20", None),
        (1, 1, None, None, "B", "07:40", "08:21"),
        (1, 2, "09:00", "09:05", "007", "09:59", "10:40"),
        (3, 1, "23:40", "23:50", "N ×2", "00:20+1", "01:01+1"),
    ]
    dispatch = openpyxl.load_workbook(path)["Dispatch"]
    assert [page.id for page in dispatch.row_breaks.brk] == [6]
    assert dispatch.print_title_rows == "$1:$3"


def test_a_long_list_of_boxes_gets_rows_that_show_it_all(tmp_path):
    orders = [{"id": f"ABCU{n:07}", "terminal": "Quay", "size": 40} for n in range(70)]
    tas.write(last_moment_result(tiny(orders=orders)), tmp_path / "plan.xlsx")
    rows = values(tmp_path / "plan.xlsx", "Bookings")[3:]
    assert [(row[3], len(row[4].split(", "))) for row in rows] == [(60, 60), (10, 10)]
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Bookings"].row_dimensions[4].height > 150


def test_every_sheet_of_a_broken_plan_says_so(tmp_path):
    good = small_result()
    tas.write(result_of(good.problem.replace(fleet={"trucks": 1}), good.plan), tmp_path / "p.xlsx")
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    assert all(sheet["A2"].value.startswith("NOT VALID") for sheet in book)
    assert book["Broken rules"]["C4"].value == "2 trucks used, but the fleet has 1"


def test_no_cell_is_a_formula(tmp_path):
    for item in (hostile_result().problem, hostile_result()):
        tas.write(item, tmp_path / "out.xlsx")
        book = openpyxl.load_workbook(tmp_path / "out.xlsx")
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n"}
        assert {"=1+1", "007"} <= {cell.value for cell in cells}
    assert book["Left over"]["A4"].value == "=4+4<u>"


@pytest.mark.filterwarnings("error::tas.InputWarning")
def test_files_saved_again_by_libreoffice_read_back_equal(tmp_path):
    if not programs.soffice():
        pytest.skip("LibreOffice is not installed; `make programs` installs it where it can")
    problems = [case("fan2019"), case("depot-small"), hostile_result().problem, odd_problem()]
    results = [small_result(), hostile_result(), last_moment_result(case("depot-small"))]
    for n, problem in enumerate(problems):
        tas.write(problem, tmp_path / f"day{n}.xlsx")
    for n, result in enumerate(results):
        tas.write(result, tmp_path / f"plan{n}.xlsx")
        tas.write(result, tmp_path / f"plan{n}.csv")
    again, profile = tmp_path / "again", (tmp_path / "profile").as_uri()
    office = [programs.soffice(), f"-env:UserInstallation={profile}", "--headless"]
    # The filter turns on the detection of times and dates, as Excel has it.
    text = ["--infilter=CSV:44,34,76,1,,1033,false,true", "--convert-to"]
    for ending, flags in (
        ("xlsx", ["--convert-to", "xlsx"]),
        ("csv", [*text, "csv:Text - txt - csv (StarCalc):44,34,76"]),
    ):
        files = list(tmp_path.glob(f"*.{ending}"))
        command = [*office, *flags, "--outdir", again, *files]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
    assert [tas.read(again / f"day{n}.xlsx") for n in range(len(problems))] == problems
    for n, result in enumerate(results):
        for ending in ("xlsx", "csv"):
            assert tas.read_plan(again / f"plan{n}.{ending}", result.problem) == result.plan
    with open(again / "plan0.csv", encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["Load"] != "06:40"  # so it did convert the times
