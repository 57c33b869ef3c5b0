"""The plan's table for days of version 2, replanned days, and plans that break rules."""

import csv
import random
from dataclasses import replace

import openpyxl
import pytest

import tas
from cases import terminal, tiny
from planted import planted_day
from sample_plans import HOSTILE, haulier_result, result_of, small_result
from tas.cli.main import main
from tas.model.left_over import LeftOver
from tas.model.plan import Changes, Delay, Fact, Notice, Slot, amended, assemble

pytestmark = pytest.mark.filterwarnings("error::tas.InputWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_reads_back(problem, plan, endings=("csv", "xlsx")):
    for name in (f"plan.{ending}" for ending in endings):
        tas.write(result_of(problem, plan), name)
        assert tas.read_plan(name, problem) == plan
        assert tas.read_plan(name) == plan


def saved_rows(result):
    tas.write(result, "plan.csv")
    with open("plan.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_rows(rows, problem):
    with open("plan.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return tas.read_plan("plan.csv", problem)


def edited(changes):
    """The haulier's plan after these changes, given by row."""
    result = haulier_result()
    rows = [row | changes.get(at, {}) for at, row in enumerate(saved_rows(result))]
    return result_of(result.problem, read_rows(rows, result.problem))


def test_a_row_for_each_box_at_each_stop():
    columns = ("Truck", "Container", "Action", "Place", "Period", "Gate", "Status")
    assert [",".join(map(row.get, columns)) for row in saved_rows(haulier_result())] == [
        "BX-12-KL,OUT,drop,Quay,07:00 to 08:00,07:00,planned",
        "BX-12-KL,IMP,collect,Quay,07:00 to 08:00,07:00,planned",
        "BX-12-KL,ON,drop,Bakery,,08:10,planned",
        "BX-12-KL,IMP,live,Bakery,,08:10,planned",
        "day 1,EXP,collect,Bakery,,08:20,planned",
        "day 1,EXP,drop,Pier,08:30 to 09:15,08:46,planned",
        "day 1,MT,collect,Pier,08:00 to 09:00,08:46,planned",
        *[",SUB,,,,,left out for 75.00"] * 2,
        ",,,,,,keep this row",
    ]
    assert_reads_back(haulier_result().problem, haulier_result().plan)


@pytest.mark.parametrize("seed", range(10, 34))
def test_a_planted_plan_reads_back(seed):
    assert_reads_back(*planted_day(seed), ("xlsx" if seed % 4 == 1 else "csv",))


@pytest.mark.parametrize("seed", range(25))
def test_so_does_any_jumble_of_stops(seed):
    draw, problem = random.Random(seed), haulier_result().problem

    def some(make, most=3):
        return tuple(make() for _ in range(draw.randint(0, most)))

    def time():
        return draw.choice([420, 420, 420.25, 421, 500.1, 1450, 3000, -5])

    def stop():
        lists = {
            key: some(lambda: draw.choice(["OUT", "IMP", "ON", "Gone"]), draw.choice([0, 2]))
            for key in ("drop", "missed", "via", "collect")
        }
        place = draw.choice(["Quay", "Quay", "Bakery", "Depot", None, "Nowhere"])
        return tas.Stop(place=place, enter=time(), **lists)

    def truck():
        trips = some(lambda: tas.Trip(time(), some(stop)))
        group = draw.choice(["day", "BX-12-KL", "unknown", None])
        delays = some(lambda: Delay(time(), 7.5), 1)
        return tas.Truck(trips, draw.choice([None, 600]), draw.random() < 0.2, group, delays)

    plan = tas.Plan(trucks=some(truck, 4), partial=draw.random() < 0.3)
    assert_reads_back(problem, plan, ("xlsx" if seed % 5 == 0 else "csv",))


def test_trucks_with_hostile_or_like_names():
    groups = [{"name": name, "trucks": 1} for name in (*HOSTILE, "day 1", "1", "DAY 2")]
    groups.append({"name": "day", "trucks": 2})
    problem = tiny(fleet={"trucks": None, "groups": groups})
    trips = (tas.Trip(0, (tas.Stop("Quay", 35, ("A",)),)),)
    trucks = [tas.Truck(trips, group=g["name"]) for g in groups for _ in range(g["trucks"])]
    assert_reads_back(problem, assemble([tas.Truck(trips), *trucks]))


def test_all_that_a_replan_adds_is_kept_however_long():
    result = small_result()
    first, _, night = result.plan.trucks
    slots = tuple(Slot("Quay", name, 500.5, 480, 540) for name in HOSTILE * 5)
    plan = amended(
        result.plan,
        trucks=(replace(first, free_at=530.25), tas.Truck((), out=True), night, tas.Truck(())),
        now=450.5,
        margin_min=5.0,
        facts=(Fact("due", "late; by 5", "A", 1, 1),),
        changes=Changes(slots, slots, (Notice(1, "wait"),)),
        left_over=(LeftOver("Gone", 1, "no_slot", False, " why "),),
    )
    assert_reads_back(result.problem, plan)
    rows = saved_rows(result_of(result.problem, plan))
    assert [row["Status"] for row in rows[1:3]] == ["under way", "to come"]
    assert [row["Status"] for row in rows[5:]] == ["revised 07:30: keep this row"] * 4
    assert read_rows(rows[:5] + rows[:4:-1], result.problem) == plan
    with pytest.raises(tas.InputError, match=r"row 7, column L 'Exact'.*another is missing"):
        read_rows(rows[:-1], result.problem)
    with pytest.warns(tas.InputWarning, match="was replanned, but the row that says when"):
        assert read_rows(rows[:2], result.problem).now is None


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_truck_that_is_out_stays_out_in_the_next_replan(ending):
    slots = [{"start": start, "end": start + 60, "quota": 1} for start in (480, 780, 1020)]
    orders = [{"id": name, "terminal": "Quay", "size": 40} for name in "AB"]
    gates = [terminal(closes=1320, periods=slots), terminal("Pier")]
    problem = tiny(terminals=gates, orders=orders)
    trips = [tas.Trip(at - 35, (tas.Stop("Quay", at, (n,)),)) for n, at in (("A", 480), ("B", 780))]
    tas.write(problem, "day.json")
    tas.write(tas.Plan(trucks=[tas.Truck(tuple(trips))]), "0.json")
    replan = ["replan", "day.json", "--generations=2", "--threads=1"]
    assert main([*replan, "0.json", "--now=11:00", "--out=1", "-o", f"1.{ending}"]) == 0
    assert main([*replan, f"1.{ending}", "--now=11:30", "--late=2=120", "-o", "2.json"]) == 0
    first, *others = tas.read_plan("2.json").trucks
    assert first.out and first.trips == (trips[0],)
    assert [stop.drop for truck in others for t in truck.trips for stop in t.stops] == [("B",)]


@pytest.mark.parametrize("date", ["2026-03-29", "2026-10-25"])
def test_the_night_when_the_clocks_change(date):
    orders = [{"id": "A", "terminal": "Quay", "size": 40, "count": 4}]
    problem = tiny(date=date, time_zone="Europe/Berlin", orders=orders)
    trips = (tas.Trip(at, (tas.Stop("Quay", at + 35, ("A",)),)) for at in (30.5, 110, 190, 270.5))
    plan = assemble([tas.Truck(tuple(trips))])
    for name in ("plan.csv", "plan.xlsx"):
        tas.write(result_of(problem, plan), name)
        assert tas.read_plan(name, problem) == plan


def test_a_trip_moves_to_a_truck_that_the_table_did_not_have():
    result = edited({at: {"Truck": "Day 3"} for at in (4, 5, 6)})
    assert result.report.ok and result.cost == haulier_result().cost
    assert [day.name for day in result.report.trucks] == ["BX-12-KL", "day 3"]


def test_a_row_without_a_trip_joins_the_one_that_loads_then():
    assert edited({1: {"Trip": ""}}).plan == haulier_result().plan


def test_a_typed_minute_holds_for_a_truck_that_was_late():
    good = haulier_result()
    first, *others = good.plan.trucks
    late = replace(first, delays=(Delay(420, 46.5),))  # it reaches the Bakery at 08:20:30
    rows = saved_rows(result_of(good.problem, amended(good.plan, trucks=(late, *others), now=460)))
    rows[2]["Gate"] = rows[3]["Gate"] = "08:20"
    assert read_rows(rows, good.problem).trucks[0].trips[0].stops[1].enter == 500.5


def test_a_box_that_was_left_out_is_given_a_truck():
    typed = {
        "Truck": "day 2",
        "Action": "Drop off",
        "Place": "pier",
        "Load": "9:00",
        "Gate": "9:25",
    }
    result = edited({7: typed})
    assert result.report.ok and result.report.skipped == (("SUB", 1),)
    assert result.plan.trucks[2].trips == (tas.Trip(540, (tas.Stop("Pier", 565.5, ("SUB",)),)),)


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("Truck", "day", "is a group of 3 trucks; say which, as in 'day 1'"),
        ("Truck", "day 4", "there is no 'day 4', since 'day' has 3 trucks"),
        ("Truck", "BX-12-KI", "no truck 'BX-12-KI'; did you mean 'BX-12-KL'"),
        ("Truck", "2", "no truck '2'; its trucks have names such as 'day 1'"),
        ("Action", "unload", "at the base need no row"),
        ("Action", "", "is empty"),
        ("Container", "", "is empty"),
        ("Exact", 'load 390.0 gate 420.0 {"stop":', "is not as tas wrote it"),
        ("Exact", 'load 390.0 gate 420.0 {"stop_at":"3"}', "is not as tas wrote it"),
    ],
)
def test_a_bad_cell_is_named(column, value, cause):
    with pytest.raises(tas.InputError, match=f"row 2, column . '{column}': .*{cause}"):
        edited({0: {column: value}})


def test_a_truck_is_called_by_its_plate_if_the_fleet_has_it():
    row = {
        "Truck": "BX-12-KL",
        "Container": "A",
        "Terminal": "Quay",
        "Load": "07:25",
        "Gate": "08:00",
    }
    groups = [{"name": name, "trucks": 1} for name in ("AA-01-BB", "BX-12-KL")]
    problem = tiny(fleet={"groups": groups})
    report = tas.check(problem, read_rows([row], problem))
    assert report.ok and [day.name for day in report.trucks] == ["BX-12-KL"]
    with pytest.raises(tas.InputError, match="the fleet has no truck of that name"):
        read_rows([row], tiny())


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value"),
    [
        ("Dispatch", 4, "Start", "06:00"),
        ("Dispatch", 6, "Truck", "day 2"),
        ("Dispatch", 6, "Start", "07:10"),
        ("Dispatch", 9, "Place", "Pier"),
        ("Bookings", 4, "Period", "09:00 to 10:00"),
    ],
)
def test_an_edit_to_a_sheet_that_is_not_read_gets_a_warning(sheet, row, column, value):
    result = haulier_result()
    tas.write(result, "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    book[sheet].cell(row, [cell.value for cell in book[sheet][3]].index(column) + 1, value)
    book.save("plan.xlsx")
    with pytest.warns(tas.InputWarning, match=f"disagrees with the sheet '{sheet}'"):
        assert tas.read_plan("plan.xlsx", result.problem) == result.plan
