"""Synthetic exports as terminals, portals and office programs save them."""

import json
from pathlib import Path

import pytest

import tas
from tas.cli.main import main

FILES = Path(__file__).parent / "files"
SITE = json.loads((FILES / "site.json").read_text("utf-8"))
BERLIN = SITE | {"format": "tas-problem/2", "time_zone": "Europe/Berlin"}
DAY = "2026-03-09"


@pytest.fixture
def orders(load):
    def orders(name, *fields, site=SITE, date=DAY, **keywords):
        source = name if "\n" in name else FILES / name
        problem, warned = load(site, orders=source, date=date, **keywords)
        assert warned == ""
        found = [tuple(getattr(order, field) for field in fields) for order in problem.orders]
        return found if len(fields) > 1 else [value for (value,) in found]

    return orders


@pytest.fixture
def slots(load):
    def slots(name, *, site=SITE, date=DAY, **keywords):
        source = name if "\n" in name else FILES / name
        problem, warned = load(site, periods=source, date=date, **keywords)
        gates = (gate for gate in problem.terminals if gate.periods)
        return {g.name: [(p.start, p.end, p.quota) for p in g.periods] for g in gates}, warned

    return slots


FOUR = [(f"TSTU100000{n}", "Pier 4", 40, 960) for n in range(1, 5)]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("legacy.xls", FOUR),
        ("calc.ods", FOUR),
        ("strict.xlsx", [("A", "Pier 4", 40, 540)]),
        ("html.xls", [("TSTU1000001", "Pier 4", 40, None)]),
    ],
)
def test_other_kinds_of_workbook(orders, name, rows):
    assert orders(name, "id", "terminal", "size", "due") == rows


def test_time_cells(orders):
    assert orders("d1904.xlsx", "due") == [1530, 1440, 720]
    assert orders("zh_time.xlsx", "due") == [540, 600]


def test_a_terminal_systems_export_stays_version_1(load):
    problem, warned = load(SITE, orders=FILES / "n4.csv", date=DAY)
    assert [(o.id, o.terminal, o.size, o.weight_t, o.due) for o in problem.orders] == [
        ("TSTU1000001", "Pier 4", 40, 3.94, 720),
        ("TSTU1000002", "Pier 4", 20, 13.94, 840),
    ]
    assert (problem.format, warned) == ("tas-problem/1", "")


@pytest.mark.parametrize(
    ("name", "date", "due"),
    [
        ("zone.csv", DAY, [840, 840, 1320, 840, 840]),
        ("offset.csv", "2026-07-01", [900]),
        ("pg_utc.csv", None, [600]),
        ("utc_header.csv", DAY, [900]),
        ("Box,Size,Terminal,Due,Time zone\nA,20,Pier 4,2026-03-09 20:00,Asia/Tokyo", DAY, [720]),
    ],
)
def test_times_are_converted_to_the_sites_zone(orders, name, date, due):
    assert orders(name, "due", site=BERLIN, date=date) == due
    with pytest.raises(tas.InputError, match="time zone"):
        orders(name, "due", date=date)


@pytest.mark.parametrize(("date", "shift"), [("2026-03-29", -60), ("2026-10-25", 60)])
def test_minutes_are_real_across_a_change_of_the_clocks(load, date, shift):
    text = f"Box,Size,Terminal,Ready,Due\nA,20,Pier 4,01:00,{date}\nB,20,Pier 4,06:00,12:00"
    periods = (
        "Terminal,Slot,Quota\nPier 4,01:00-02:00,1\nPier 4,02:00-03:00,1\nPier 4,23:00-01:00,1"
    )
    problem, warned = load(BERLIN, orders=text, periods=periods, date=date)
    assert [(o.ready, o.due - shift) for o in problem.orders] == [(60, 1439), (360 + shift, 720)]
    assert problem.terminals[1].opens == 360 + shift
    spans = [(p.start, p.end) for p in problem.terminals[1].periods]
    assert spans == [(60, 120), *[(120, 240)] * (shift > 0), (1380 + shift, 1500 + shift)]
    assert "that the clocks skip or show twice" in warned


def test_slots_in_another_zone(slots):
    text = "Terminal,Slot (UTC),Quota\nPier 4,07:00-08:00,1\nPier 4,22:30-23:30,2"
    assert slots(text, site=BERLIN) == ({"Pier 4": [(480, 540, 1), (1410, 1470, 2)]}, "")


def test_other_names_of_places(orders):
    names = ["APM Terminals"] * 2 + ["Südhafen"] * 2 + ["Pier 4"] * 2
    aliases = {"APMT": "APM Terminals", "apm": "apm terminals"}
    assert orders("alias.csv", "terminal", aliases=aliases) == names
    first = SITE["terminals"][0] | {"aliases": list(aliases)}
    site = SITE | {"terminals": [first, *SITE["terminals"][1:]]}
    assert orders("alias.csv", "terminal", site=site) == names
    with pytest.raises(tas.InputError, match=r"2 faults\n.*unknown terminal 'APMT'"):
        orders("alias.csv", "terminal")
    twins = [first | {"name": "Pier-4"}, *SITE["terminals"][1:]]
    with pytest.raises(tas.InputError, match="'Pier_4' could be 'Pier-4' or 'Pier 4'"):
        orders("Box,Size,Terminal\nA,20,Pier_4", "id", site=SITE | {"terminals": twins})


def test_a_field_for_all_rows(orders, slots):
    with pytest.raises(tas.InputError, match="--set 'terminal=NAME'"):
        orders("noterminal.csv", "terminal")
    assert orders("noterminal.csv", "terminal", defaults={"terminal": "pier 4"}) == ["Pier 4"]
    text, defaults = "Box,Terminal,Due\nA,Pier 4,\nB,Pier 4,09:00", {"size": 20, "due": "12:00"}
    defaults["weight_kg"] = 9000
    assert orders(text, "size", "due", "weight_t", defaults=defaults) == [
        (20, 720, 9),
        (20, 540, 9),
    ]
    found = slots("Slot,Quota\n08:00-09:00,2", defaults={"terminal": "Pier 4", "size": 20})
    assert found == ({"Pier 4": [(480, 540, 2)]}, "")


def test_rows_that_agree_are_one_box(orders):
    notes = []
    found = orders("repeated.csv", "id", "count", "notes", carry="PO", on_note=notes.append)
    assert found == [("TSTU1000001", 1, {"PO": "1, 2"})]
    assert "1 row (3) with the same box as an earlier row" in "".join(notes)


@pytest.mark.parametrize(
    "text",
    [
        "Container,Size,Terminal\nTSTU1000001,40,Pier 4\nTSTU1000001,20,Pier 4",
        "Container,Size,Terminal\nTBA,40,Pier 4\nTBA,40,Pier 4",
        "Order,Size,Terminal\n17,40,Pier 4\n17,40,Pier 4",
    ],
)
def test_other_repeats_are_refused(orders, text):
    with pytest.raises(tas.InputError, match="is repeated from row 2"):
        orders(text, "id")


@pytest.mark.parametrize(
    ("name", "planned", "listed"),
    [
        ("box45.csv", 2, "TSTU1000002"),
        ("overdue.csv", 1, "TSTU1000001"),
        ("ahead.csv", 3, "TSTU1000002"),
    ],
)
def test_one_row_does_not_stop_the_rest(name, planned, listed, tmp_path, capsys):
    day = [str(FILES / "site.json"), "--orders", str(FILES / name), "--date", DAY]
    assert main(["solve", *day, "--generations", "2"]) in (1, 2)
    plan, page = str(tmp_path / "plan.csv"), tmp_path / "plan.html"
    assert main(["solve", *day, "--generations", "2", "--partial", "--output", plan]) == 0
    summary = capsys.readouterr().out
    assert f"Plan    {planned} box" in summary and listed in summary.partition("Partial plan")[2]
    main(["report", day[0], plan, *day[1:], "--partial", "--output", str(page)])
    assert listed in page.read_text("utf-8").partition("Left over")[2]


def test_unreadable_rows_are_kept_with_their_reasons(load):
    rows = [
        "A,40,Pier 4",
        "B,53,Pier 4",
        ",40,Pier 4",
        "C,40,Pier 4,x",
        "D,20,Pier 4",
        "D,40,Pier 4",
    ]
    slots = "Terminal,Slot,Quota\nPier 4,08:00-09:00,1\nPier 4,09:00-10:00,many"
    text = "\n".join(["Box,Size,Terminal", *rows])
    problem, warned = load(SITE, orders=text, periods=slots, partial=True)
    assert [order.id for order in problem.orders] == ["A"]
    assert [(row.id, row.place[:5], row.cause[:18]) for row in problem.origin.unread] == [
        ("B", "row 3", "'53' is a 53 ft bo"),
        ("", "row 4", "is empty, but need"),
        ("", "row 5", "'x' lies beyond th"),
        ("D", "row 6", "'D' is repeated in"),
        ("D", "row 7", "'D' is repeated fr"),
    ]
    assert [period.start for period in problem.terminals[1].periods] == [480]
    assert "5 rows (3, 4, 5, 6, 7) left out" in warned and "'many' is not a number" in warned


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,40,Pier 4,05/06/2026\nB,40,Pier 4,", "day first or month first"),
        ("A,40,Pier 4,2026-01-01\nB,40,Pier 4,2026-01-02", "before the planning day"),
    ],
)
def test_a_fault_of_the_whole_table_stops_a_partial_reading_too(load, rows, cause):
    with pytest.raises(tas.InputError, match=cause):
        load(SITE, orders=f"Box,Size,Terminal,Due\n{rows}", partial=True)


def test_faults_of_one_kind_are_grouped(load):
    rows = [f"B{n},{'big' if n == 7 else 40},Dock" for n in range(300)]
    with pytest.raises(tas.InputError) as raised:
        load(SITE, orders="\n".join(["Box,Size,Terminal", *rows]))
    _, many, one = str(raised.value).splitlines()
    assert len(raised.value.faults) == 301 and "row 9, column B" in one
    assert many.startswith("  300 rows (2, 3, 4,") and "unknown terminal 'Dock'" in many


PIER = "Pier 4"
GRID = {"APM Terminals": [(480, 540, 2), (540, 600, 2)], PIER: [(480, 540, 1), (540, 600, 0)]}


@pytest.mark.parametrize(
    ("name", "periods"),
    [
        ("slots_start.csv", {PIER: [(480, 540, 1), (540, 600, 1)]}),
        (
            "Terminal,Start,Slots\nPier 4,08:00,1\nPier 4,10:00,1\nPier 4,10:30,2",
            {PIER: [(480, 510, 1), (600, 630, 1), (630, 660, 2)]},
        ),
        ("slots_59.csv", {PIER: [(at, at + 60, 1) for at in (480, 540, 660, 780)]}),
        (
            "Terminal,Slot,Slots\nPier 4,11-1 PM,1\nPier 4,23:00-23:59,1",
            {PIER: [(660, 780, 1), (1380, 1440, 1)]},
        ),
        ("slots_grid.csv", GRID),
        ("Open slots\n;PIER-4;APM Terminals;Total\n08:00;1;2;3\n09:00;-;2;2", GRID),
        ("Terminal,08:00-09:00,09:00-10:00\nPier 4,1,Full\nAPM Terminals,2,2", GRID),
        ("slots_other.csv", {PIER: [(480, 540, 1)]}),
    ],
)
def test_slot_lists(slots, name, periods):
    assert slots(name) == (periods, "")


def test_slots_in_words(slots):
    found, warned = slots("slots_words.csv")
    assert [quota for *_, quota in found[PIER]] == [0, 0, 3, 10, None]
    assert "'3/10' in 'Available' is ambiguous" in warned and "'Yes' in 'Available'" in warned
    found, warned = slots("slots_words.csv", columns={"Available": "quota_taken"})
    assert found[PIER][2][2] == 7 and "ambiguous" not in warned


def test_doubtful_slot_lists(slots):
    one = "Terminal,Time,Slots\nPier 4,08:00,1"
    with pytest.raises(tas.InputError, match=r"has no end.*slot_min"):
        slots(one)
    assert slots(one, defaults={"slot_min": 90}) == ({PIER: [(480, 570, 1)]}, "")
    assert "read as 300 minutes long" in slots(f"{one}\nPier 4,13:00,1")[1]
    misspelt = "Terminal,Slot,Slots\nPier 4,08:00-09:00,1\nSudhaven,08:00-09:00,1"
    assert "did you mean 'Südhafen'" in slots(misspelt)[1]


@pytest.mark.parametrize(
    "text",
    [
        "Terminal,Slot,Imports,Export slots,Empty\nPier 4,08:00-09:00,2,0,1",
        "Terminal,Slot,Type,Slots\nPier 4,08:00-09:00,IMP,2\nPier 4,08:00-09:00,Empty,1",
    ],
)
def test_quotas_by_type(load, text):
    (period,) = load(SITE, periods=text, strict=True)[0].terminals[1].periods
    assert (period.quota, period.quota_by_type) == (None, {"import": 2, "export": 0, "empty": 1})
