import pytest

import tas
from cases import save, terminal, tiny_values


@pytest.fixture
def read(tmp_path):
    gates = [terminal("Quay", 360, 1620), terminal("Pier", 0, 1620)]
    for gate in gates:
        del gate["periods"]
    site = save(tmp_path / "site.json", tiny_values(date="2026-03-02", terminals=gates))

    def read(text, **keywords):
        (tmp_path / "slots.csv").write_text(text, encoding="utf-8")
        problem = tas.read(site, periods=tmp_path / "slots.csv", **keywords)
        periods = (period for gate in problem.terminals for period in gate.periods)
        return [(p.start, p.end, p.quota_40, p.quota_20, p.quota) for p in periods]

    return read


@pytest.mark.parametrize(
    "text",
    [
        "terminal,start,end,quota\nQuay,1380,1500,3",
        "Terminal;From;To;Open slots\nQUAY ;23:00;01:00;3",
        "Terminal,Slot,Capacity,Available\nQuay,11:00 PM - 1:00 AM,9,3",
        "Terminal,Date,Period,Quota\nQuay,02/03/2026,23:00-01:00,3",
        "Terminal,Start,End,Slots\nQuay,2026-03-02 23:00,2026-03-03 01:00,3",
        "Terminal,Start Time,End Time,Free\nQuay,2026-03-02 23:00,01:00,3",
        "码头,时段,名额\nQuay,23:00～01:00,3",
    ],
)
def test_a_slot_crosses_midnight(read, text):
    assert read(text) == [(1380, 1500, None, None, 3)]


@pytest.mark.parametrize("name", ["Quay", "Pier"])
def test_slots_that_follow_midnight_are_the_next_days(read, name):
    rows = [f"{name},{times},1" for times in ("23:00,00:00", "00:00,01:00", "01:00,02:00")]
    found = read("\n".join(["Terminal,From,To,Quota", *rows]))
    assert [period[:2] for period in found] == [(1380, 1440), (1440, 1500), (1500, 1560)]


def test_early_slots_of_a_gate_that_is_open_then_are_todays(read):
    assert read("Terminal,From,To\nPier,00:00,01:00") == [(0, 60, None, None, None)]


def test_quotas_by_size_in_columns_or_in_rows(read):
    wide = "Terminal,From,To,20',Quota 40 ft\nQuay,08:00,09:00,4,2\nQuay,09:00,10:00,0,1"
    long = (
        "Terminal,Slot,Size,Slots\nQuay,8:00-9:00,20,4\nQuay,8:00-9:00,40,2\nQuay,9:00-10:00,40,1"
    )
    assert read(wide) == read(long) == [(480, 540, 2, 4, None), (540, 600, 1, 0, None)]


def test_what_may_surprise_is_noted(read):
    notes = []
    text = "Terminal,From,To,Quota\nQuay,2026-03-01 08:00,09:00,1\nQuay,2026-03-03 08:00,09:00,-"
    with pytest.warns(tas.InputWarning):
        assert read(text, on_note=notes.append) == [(1920, 1980, None, None, None)]
    for words in ("before the planning day", "outside the gate's hours", "no limit", "for 'Pier'"):
        assert words in "\n".join(notes)


def test_an_unknown_quota_column_does_not_become_no_limit(read):
    text = "Terminal,From,To,Room\nQuay,08:00,09:00,1"
    with pytest.raises(tas.InputError, match="no column for the quota among 'Room'"):
        read(text)
    assert read(text, columns={"Room": "quota"}) == [(480, 540, None, None, 1)]
    assert read(text, columns={"Room": "ignore"}) == [(480, 540, None, None, None)]


def test_faults_of_both_tables_come_together(read):
    text = "Terminal,From,To,Quota\nQuay,08:00,09:00,1\nQuay,08:30,09:30,-1\nQuay,10:00,10:00,1"
    with pytest.raises(tas.InputError) as raised:
        read(text, orders=[{"id": "A", "terminal": "X", "size": 20}])
    assert [str(fault).rpartition(".csv, ")[2] for fault in raised.value.faults] == [
        "row 3, column B 'From': 08:30 to 09:30 overlaps row 2, 08:00 to 09:00",
        "row 3, column D 'Quota': '-1' must not be negative",
        "row 4, column C 'To': '10:00' is not after the start, 10:00",
        "orders, row 1, column 'terminal': unknown terminal 'X'; the site has 'Quay', 'Pier'",
    ]
