"""A whole problem as a workbook reads back equal, whatever it uses."""

import dataclasses
from pathlib import Path

import openpyxl
import pytest

import tas
from cases import terminal, tiny, tiny_values
from planted import FEATURES, planted_day
from tas.io.reading import EXAMPLES
from tas.model.records import given

ODD = ["a, b", " N/A", "=1+1", "[x]", "007", "x\ny", "Total", "yard"]


def guided_day(date="2026-03-02"):
    """Every field that the planted days lack, with text that a spreadsheet could spoil."""
    gate = terminal("Quay", 0, 1600) | {"latitude": 53.5, "longitude": -9.9, "aliases": ODD[:2]}
    gate["periods"] = [
        {"start": at, "end": at + 60, "quota_by_type": {"20": 1, ODD[0]: 0, "Import": 2}}
        for at in range(0, 1560, 60)
    ]
    fleet = {"trucks": 4, "cost_per_h": 3, "cost_per_km": 1 / 3, "break_min": 30, "max_km": 90}
    fleet |= {"break_after_min": 270, "starts_from": 300, "back_by": 300, "base": "Total"}
    fleet |= {"length_ft": 45, "tags": ODD, "payload_t": 30, "max_shift_min": 600}
    own = {
        key: value for key, value in tiny_values(fleet=fleet)["fleet"].items() if "speed" not in key
    }
    groups = [{"name": "Total", "trucks": 0, "tags": [], "base": "Depot"}]
    groups.append(own | {"name": "007", "fuel_per_l": 0.2, "back_by": 1500.5})
    order = {"id": "A", "origin": "Depot", "destination": "yard", "size": 45, "needs": ODD}
    return tiny(
        name="All of it",
        date=date,
        time_zone="Europe/Berlin",
        detour_factor=1.25,
        yard={"name": "Depot", "latitude": 53.4, "longitude": 0, "aliases": ["Home"]},
        fleet=fleet | {"groups": groups},
        risk={"miss_cost": 100, "cutoff_cost": 250.5, "overtime_per_h": 0, "miss_wait_min": 45}
        | {"drive_spread": 0, "turn_spread": 0.125, "hour_spread": 1 / 3},
        terminals=[gate | {"grace_min": 30}],
        sites=[
            {"name": "Total", "handling_min": 0, "latitude": -1e-7, "longitude": 1 / 3},
            {"name": "yard", "handling_min": 5, "opens": 150, "closes": 150, "aliases": ["007"]},
        ],
        distance_km=[[a + b / 7 for b in range(4)] for a in range(4)],
        tables={
            "columns": {"a=b": "id", "To": "ignore"},
            "defaults": {"size": "20", "terminal": "x=y"},
            "where": ["Size=40", "Status!=Off"],
            "carry": ODD,
            "date_order": "mdy",
            "skip_hidden": True,
            "encoding": "cp1252",
        },
        orders=[
            order | {"notes": {text: text for text in ODD} | {"Weight (t)": ""}},
            {"id": "B", "origin": "Quay", "size": 20, "collect_slot": {"start": 130, "end": 190}},
        ],
    )


def read_back(problem, folder):
    tas.write(problem, folder / "day.xlsx")
    return tas.read(folder / "day.xlsx", strict=True)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example(name, tmp_path):
    assert read_back(tas.example(name), tmp_path) == tas.example(name)


@pytest.mark.parametrize("seed", range(len(FEATURES) + 6))
def test_planted_days(seed, tmp_path):
    problem, _ = planted_day(seed)
    assert read_back(problem, tmp_path) == problem


@pytest.mark.parametrize("date", [None, "2026-03-28", "2026-03-29", "2026-10-24", "2026-10-25"])
def test_a_day_with_notes_coordinates_settings_and_a_change_of_the_clocks(date, tmp_path):
    assert read_back(guided_day(date), tmp_path) == guided_day(date)


def test_those_days_use_every_field():
    """So that a new field of the model cannot be left out of the workbook unnoticed."""
    unused = {}

    def visit(value):
        if dataclasses.is_dataclass(value):
            fields = {field.name for field in dataclasses.fields(value)}
            unused.setdefault(type(value), fields).difference_update(given(value))
            value = tuple(given(value).values())
        for item in value if isinstance(value, tuple) else ():
            visit(item)

    visit((guided_day(), *map(tas.example, EXAMPLES), planted_day(len(FEATURES))[0]))
    assert len(unused) > 10 and {kind: names for kind, names in unused.items() if names} == {}


def test_a_day_of_version_1_keeps_its_sheets_and_rows(tmp_path):
    assert read_back(tas.example("depot-small"), tmp_path).format == "tas-problem/1"
    new = openpyxl.load_workbook(tmp_path / "day.xlsx")
    old = openpyxl.load_workbook(Path(__file__).parents[2] / "stored" / "problem-1.xlsx")
    assert new.sheetnames == old.sheetnames
    assert [cell.value for cell in new["Site"]["A"]] == [cell.value for cell in old["Site"]["A"]]
    for name in ("Orders", "Periods", "Terminals", "Turn times"):
        assert next(new[name].values) == next(old[name].values)


def edited(problem, folder, edit):
    tas.write(problem, folder / "day.xlsx")
    book = openpyxl.load_workbook(folder / "day.xlsx")
    edit(book)
    book.save(folder / "day.xlsx")
    return folder / "day.xlsx"


def test_a_site_of_version_1_grows_by_hand(tmp_path, load):
    def grow(book):
        book["Site"].append(["Back by", "02:00"])
        book["Site"].append(["Starts from", "18:00"])
        del book["Distances"]
        for title, rows in {
            "Sites": [["Customer", "Hours"], ["Mill", "08:00-16:00"]],
            "Trucks": [["Truck", "Max shift (h)"], ["AB-1", 9.5]],
            "Distances": [
                ["From", "To", "Miles"],
                ["Yard", "Quay", 10],
                ["Yard", "Pier", 5],
                ["Mill", "Yard", 5],
            ],
        }.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)

    problem, warned = load(edited(tiny(), tmp_path, grow))
    assert (problem.fleet.starts_from, problem.fleet.back_by) == (1080, 1560)
    assert given(problem.sites[0]) == {
        "name": "Mill",
        "handling_min": 5,
        "opens": 480,
        "closes": 960,
    }
    assert given(problem.fleet.groups[0]) == {"name": "AB-1", "trucks": 1, "max_shift_min": 570}
    assert problem.distance_km[1] == pytest.approx((16.09344, 0, 24.14016, 24.14016))
    assert "6 distances not given" in warned


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "fault"),
    [
        ("Trucks", "E2", "Quay", "row 2, column E 'Base': 'Quay' is a terminal"),
        ("Trucks", "E2", "Nowhere", "row 2, column E 'Base': unknown place"),
        ("Sites", "A3", "Total", "row 3, column A 'Site': 'Total' is repeated from row 2"),
        ("Sites", "E2", 91, "row 2, column E 'Latitude': 91 is not in degrees"),
        ("Orders", "C2", "Depot", "row 2: goes nowhere"),
        ("Site", "B29", "Berlin", "row 29, column B 'Value': 'Berlin' is not a time zone"),
    ],
)
def test_a_bad_cell_is_placed(tmp_path, sheet, cell, value, fault):
    def spoil(book):
        book[sheet][cell] = value

    with pytest.raises(tas.InputError, match=f"sheet '{sheet}', {fault}"):
        tas.read(edited(guided_day(), tmp_path, spoil))


def test_an_estimate_stays_one_and_follows_the_detour_factor(tmp_path, load):
    gate = terminal("Quay") | {"latitude": 1, "longitude": 0}
    values = tiny_values(yard={"latitude": 0, "longitude": 0}, terminals=[gate], distance_km=None)
    problem, warned = load(values)
    assert problem.distance_km[0][1] == pytest.approx(1.3 * 111.195, abs=0.01)
    assert "2 distances estimated as 1.3 times the straight line" in warned

    def set_factor(book):
        next(row for row in book["Site"] if row[0].value == "Detour factor")[1].value = 2

    assert load(edited(problem, tmp_path, lambda _: None))[0] == problem
    problem, warned = load(edited(problem, tmp_path, set_factor))
    assert problem.distance_km[1][0] == pytest.approx(222.39) and "as 2 times" in warned
    with pytest.raises(tas.InputError, match="2 distances estimated"):
        load(values, strict=True)
