import contextlib
import dataclasses
import html
import sys
from pathlib import Path

import openpyxl
import pytest

import tas
from cases import CASES
from sample_plans import hostile_result, small_result
from tas.cli.main import main
from tas.model.left_over import LeftOver
from tas.model.plan import assemble

OUTPUTS = ["-o", "out.xlsx", "-o", "out.csv", "-o", "out.html"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(result):
    tas.write(result.problem, "day.json")
    tas.write(result, "plan.json")
    return result


def test_a_saved_plan_gives_the_same_files(capsys):
    result = saved(small_result(bound=400.0, min_trucks=1))
    assert main(["report", "day.json", "plan.json", *OUTPUTS]) == 0
    assert "above the optimum" in capsys.readouterr().out
    for ending in ("xlsx", "csv", "html"):
        tas.write(result, f"direct.{ending}")
        assert Path(f"direct.{ending}").read_bytes() == Path(f"out.{ending}").read_bytes()
    assert main(["check", "day.json", "out.csv"]) == 0
    assert f"{result.cost.total:,.2f}" in capsys.readouterr().out


def test_a_bound_is_dropped_once_the_problem_has_changed(capsys):
    result = saved(small_result(bound=400.0))
    tas.write(result.problem.replace(fleet={"trucks": 9}), "day.json")
    assert main(["report", "day.json", "plan.json"]) == 0
    assert "optim" not in capsys.readouterr().out


def test_a_partial_plan_is_reported_and_names_do_nothing_in_the_terminal(capsys):
    saved(hostile_result())
    assert main(["report", "day.json", "plan.json", *OUTPUTS]) == 0
    assert main(["report", "day.json", "out.csv"]) == 0
    printed = capsys.readouterr()
    assert printed.out.count("Partial plan: 1 box left over") == 2
    assert (printed.out + printed.err).replace("\n", "").isprintable()
    assert main(["check", "day.json", "out.csv"]) == 1


@pytest.mark.parametrize("left_over", [(), (LeftOver("N", 1, "no_slot", False),)])
def test_boxes_that_are_missing_without_a_word_make_a_plan_invalid(capsys, left_over):
    good = small_result()
    saved(dataclasses.replace(good, plan=assemble(good.plan.trucks[:1], left_over)))
    assert main(["report", "day.json", "plan.json", *OUTPUTS]) == 1
    assert "order 'N': 0 of 2 boxes delivered" in capsys.readouterr().out
    assert all("NOT VALID" in Path(name).read_text("utf-8") for name in ("out.csv", "out.html"))


def test_the_flags_reach_the_reader_and_notes_go_to_standard_error(capsys):
    saved(small_result())
    rows = "A,Quay,20,1,\nB,Pier,20,1,\n007,Quay,40,1,05/06/2026 09:00\nN,Pier,20,2,"
    Path("boxes.csv").write_text(f"Ours,Terminal,Size,Qty,Due\n{rows}")
    flags = ["--orders", "boxes.csv", "--columns", "Ours=id", "--date", "2026-06-05"]
    assert main(["check", "day.json", "plan.json", *flags, "--date-order", "dmy"]) == 1
    printed = capsys.readouterr()
    assert "after the cut-off of '007'" in printed.out
    assert "boxes.csv: 4 rows of orders; read 'Ours' as id" in printed.err


@pytest.mark.parametrize(
    ("output", "cause"),
    [("./plan.csv", "also an input"), ("no/out.html", "cannot be written"), ("out.pdf", ".xlsx")],
)
def test_a_bad_output_stops_the_command_before_it_writes(capsys, output, cause):
    tas.write(saved(small_result()), "plan.csv")
    assert main(["report", "day.json", "plan.csv", "-o", "first.html", "-o", output]) == 2
    assert cause in capsys.readouterr().err
    assert not Path("first.html").exists()


def test_the_example_workbook():
    assert main(["example", "--output", "day.xlsx"]) == 0
    assert tas.read("day.xlsx") == tas.example()


def test_from_a_european_export_to_a_checked_table(capsys):
    day, export = tas.example("depot-small"), str(CASES / "depot-small-orders.csv")
    tas.write(day.replace(orders=[]), "site.xlsx")
    assert tas.read("site.xlsx", orders=export) == day
    problem = ["site.xlsx", "--orders", export]
    assert main(["solve", *problem, "--generations", "1", "-o", "out.json", *OUTPUTS]) == 0
    assert main(["check", *problem, "out.csv"]) == 0
    assert tas.read_plan("out.csv", day) == tas.read_plan("out.xlsx") == tas.read_plan("out.json")


def test_warnings_come_last_and_reach_the_page_and_the_workbook(capsys):
    tas.write(small_result().problem, "day.json")
    Path("boxes.csv").write_text("Box,Terminal,Size,Status\nA,Quay,20,Open\nB,Quay,20,<b>Cancelled")
    Path("slots.csv").write_text("Terminal,From,To,Quota\nQuay,08:00,09:00,2")
    solve = ["solve", "day.json", "--orders", "boxes.csv", "--generations", "1"]
    solve += ["--periods", "slots.csv", "--date", "2026-03-09"]
    assert main([*solve, "--strict", *OUTPUTS]) == 2
    assert "marked" in capsys.readouterr().err and not Path("out.html").exists()

    with contextlib.redirect_stderr(sys.stdout):
        assert main([*solve, *OUTPUTS]) == 0
    *lines, last = capsys.readouterr().out.splitlines()
    assert last.startswith("warning: boxes.csv: 1 row (3) marked '<b>Cancelled'")
    assert not any("warning" in line.lower() for line in lines)
    day = "Monday 2026-03-09, with periods from the table slots.csv"
    page, book = Path("out.html").read_text("utf-8"), openpyxl.load_workbook("out.xlsx")
    assert f"Day     {day}" in lines and day in page
    assert ("Day", None, day) in book["Summary"].values
    assert html.escape(last) in page and book["Warnings"]["A4"].value == last
    assert "See Warnings" in book["Dispatch"]["A2"].value

    assert main([*solve, "--where", "Status=Open", "--skip-hidden", "--strict", *OUTPUTS]) == 0
    assert "1 box," in capsys.readouterr().out
    assert "Warnings" not in openpyxl.load_workbook("out.xlsx")


def test_a_warning_follows_an_error_that_it_may_explain(capsys):
    tas.write(small_result().problem, "day.json")
    Path("boxes.csv").write_text("Box,Terminal,Size,Cut-off\nA,Quay,20,00:10")
    assert main(["solve", "day.json", "--orders", "boxes.csv"]) == 1
    assert capsys.readouterr().err.splitlines()[-1].startswith("warning: boxes.csv: 1 cut-off")


def test_a_plans_warning_reaches_its_report(capsys):
    tas.write(saved(small_result()), "plan.csv")
    text = Path("plan.csv").read_text("utf-8").replace("09:00 to 10:00", "17:00 to 18:00")
    Path("plan.csv").write_text(text, "utf-8")
    assert main(["report", "day.json", "plan.csv", *OUTPUTS]) == 0
    printed = capsys.readouterr()
    assert "with periods from the site" in printed.out
    assert all("Period disagrees" in t for t in (printed.err, Path("out.html").read_text("utf-8")))
    assert main(["report", "day.json", "plan.csv", "--strict"]) == 2
