import dataclasses
from pathlib import Path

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
