"""Turn times and spreads from synthetic logs of gate visits."""

import csv
import datetime as dt
import json
import math
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tas
from cases import save, terminal, tiny, tiny_values
from tas.cli.main import main

FIRST = dt.datetime(2026, 3, 13)
GATES = [terminal("Quay", 360, 1560), terminal("Pier", 420, 1080)]
HEADER = ["Terminal", "Arrived", "Gate in", "Gate out", "Boxes"]
pytestmark = pytest.mark.filterwarnings("error::tas.InputWarning")


def site(**changes):
    return tiny(**{"terminals": GATES, "date": "2026-06-01"} | changes)


def true_turn(name, hour):
    """A slow wave, with a lunch hour at one gate that takes twice as long."""
    usual = (45 if name == "Quay" else 30) + 10 * math.sin(hour / 3)
    return usual * (2 if (name, hour) == ("Pier", 12) else 1)


def drawn(days, per_hour, turn_spread=0.25, hour_spread=0.15, seed=0):
    """A further box takes 18 minutes, and is more common in the slow hours. A third is queue."""
    rng = np.random.default_rng(seed)

    def factor(spread):
        sigma = math.sqrt(math.log1p(spread**2))
        return rng.lognormal(-(sigma**2) / 2, sigma)

    rows = []
    for day in range(days):
        for gate in GATES:
            for hour in range(gate["opens"] // 60, gate["closes"] // 60):
                shared, turn = factor(hour_spread), true_turn(gate["name"], hour)
                for _ in range(rng.poisson(per_hour)):
                    boxes = 1 + int(rng.binomial(2, turn / 200))
                    luck = shared * factor(turn_spread)
                    arrival = FIRST + dt.timedelta(days=day, hours=hour + rng.random())
                    spans = (0, turn / 3 * luck, (turn + 18 * (boxes - 1)) * luck)
                    times = (arrival + dt.timedelta(minutes=span) for span in spans)
                    rows.append([gate["name"], *(t.replace(microsecond=0) for t in times), boxes])
    return rows


def errors(gates):
    return np.array(
        [
            (step.queue_min + step.operation_min) / true_turn(gate.name, step.start // 60) - 1
            for gate in gates.problem.terminals
            for step in gate.turn_times
        ]
    )


def steady(name="Quay", hour=8, minutes=30, days=10):
    starts = (FIRST + dt.timedelta(days=day, hours=hour) for day in range(days))
    return [[name, start, None, start + dt.timedelta(minutes=minutes), 1] for start in starts]


def learn(rows, problem=None, **settings):
    return tas.learn_gates(problem or site(), [HEADER, *rows], **settings)


def turns(gates, name="Quay"):
    gate = next(gate for gate in gates.problem.terminals if gate.name == name)
    return {s.start / 60: pytest.approx(s.queue_min + s.operation_min) for s in gate.turn_times}


def reasons(gates):
    return {row.row: row.reason for row in gates.left_out}


@pytest.mark.parametrize(("turn_spread", "hour_spread"), [(0.25, 0.15), (0.5, 0), (0.1, 0.3)])
def test_it_recovers_what_a_log_was_drawn_from(turn_spread, hour_spread):
    rows = drawn(60, 3, turn_spread, hour_spread)
    gates = learn(rows)
    assert abs(errors(gates).mean()) < 0.02  # medians would be up to 11 % short
    assert abs(errors(gates)).max() < 0.13
    for gate in gates.problem.terminals:
        assert gate.extra_box_min == pytest.approx(18, abs=2.5)
        shares = [s.queue_min / (s.queue_min + s.operation_min) for s in gate.turn_times]
        assert shares == pytest.approx([1 / 3] * len(shares), abs=0.03)
    assert gates.problem.risk.turn_spread == pytest.approx(turn_spread, rel=0.05)
    assert gates.problem.risk.hour_spread == pytest.approx(
        hour_spread, abs=0.02 if hour_spread else 0.08
    )
    assert len(gates.left_out) < len(rows) / 400
    assert sum(row["visits"] for row in gates.rows()) == len(rows) - len(gates.left_out)


def test_visits_of_several_hours_do_not_wreck_it():
    rows, rng = drawn(40, 2), np.random.default_rng(1)
    clean, stuck = learn(rows), rng.choice(len(rows), len(rows) // 15, replace=False)
    for at in stuck:
        rows[at][3] += dt.timedelta(hours=rng.uniform(3, 9))
    gates = learn(rows)
    assert len(set(stuck + 1) - set(reasons(gates))) <= 2
    assert abs(errors(gates) - errors(clean)).max() < 0.05
    assert gates.turn_spread.value == pytest.approx(clean.turn_spread.value, abs=0.015)
    assert gates.hour_spread.value == pytest.approx(clean.hour_spread.value, abs=0.015)


def test_nor_do_they_when_a_quarter_of_the_visits_are_such():
    rows = drawn(40, 2)
    for row in rows[::4]:
        row[3] += dt.timedelta(hours=4)
    with pytest.warns(tas.InputWarning, match="left out as implausible"):
        gates = learn(rows)
    assert abs(errors(gates).mean()) < 0.03
    assert gates.turn_spread.value == pytest.approx(0.25, abs=0.03)


def test_an_hour_with_few_visits_borrows_only_what_it_lacks():
    gates = learn(
        steady(hour=8, minutes=30)
        + steady(hour=9, minutes=60, days=2)
        + steady(hour=10, minutes=50)
    )
    assert [turns(gates)[hour] for hour in (6, 8, 9, 10, 11)] == [30, 30, 44, 50, 50]
    counts = {row["start"]: (row["visits"], row["borrows"]) for row in gates.rows()}
    assert (counts[480], counts[540], counts[660]) == ((10, False), (2, True), (0, True))


def test_what_the_log_cannot_tell_stays_as_it_was():
    before = site(terminals=[GATES[0] | {"extra_box_min": 12}, GATES[1]], risk={"miss_cost": 80})
    rows = steady() + steady("Pier", days=4)
    rows[0][3:] = rows[0][3] + dt.timedelta(minutes=12), 2
    gates = learn(rows, before)
    quay, pier = gates.problem.terminals
    assert quay.turn_times[0] == tas.TurnTime(start=360, queue_min=12, operation_min=18)
    assert (quay.extra_box_min, pier, gates.problem.risk) == (12, before.terminals[1], before.risk)
    assert gates.problem.replace(terminals=before.terminals) == before
    assert "Pier: 4 visits, too few" in str(gates)
    assert "Turn spread: stays 0.20, since 10 visits cannot tell it" in str(gates)


def test_a_sparse_log_tells_only_what_the_hours_spread_leaves():
    gates = learn(drawn(250, 0.08, 0.35, 0.2))
    assert gates.turn_spread.value == pytest.approx(0.35, abs=0.04)
    assert (gates.turn_spread.learned, gates.problem.risk.hour_spread) == (True, None)


def test_one_day_tells_no_hours_spread():
    gates = learn(drawn(1, 12))
    assert gates.turn_spread.value == pytest.approx(0.25, abs=0.03)
    assert not gates.hour_spread.learned


def test_nights():
    rows = [["Quay", f"2026-03-{day} 23:50", "00:05", "00:30", 1] for day in range(10, 20)]
    rows += [["Quay", f"2026-03-{day} 01:10", "01:20", "02:00", 1] for day in range(10, 20)]
    rows += [["Pier", f"2026-03-{day} 19:00", "07:10", "07:25", 1] for day in range(10, 20)]
    gates = learn(rows)
    quay, pier = gates.problem.terminals
    assert quay.turn_time_at(1400) == tas.TurnTime(start=1380, queue_min=15, operation_min=25)
    assert quay.turn_times[-1] == tas.TurnTime(start=1500, queue_min=10, operation_min=40)
    assert pier.turn_times[0] == tas.TurnTime(start=420, queue_min=10, operation_min=15)
    assert (gates.left_out, gates.terminals[1].early) == ((), 10)


def test_each_row_that_is_left_out_has_its_reason():
    day = "2026-05-04"
    bad = {
        "incomplete": ["Quay", f"{day} 08:00", None, None, 1],
        "unreadable": ["Quay", f"{day} 08:00", None, "still inside", 1],
        "out of order": ["Quay", f"{day} 08:00", None, "07:50", 1],
        "duplicate": steady()[3],
        "too long": ["Quay", f"{day} 08:00", None, "12:00", 1],
        "too short": ["Quay", f"{day} 08:00", None, "08:04", 1],
        "boxes": ["Quay", f"{day} 08:00", None, "08:30", 12],
        "gate closed": ["Pier", f"{day} 04:00", None, "04:30", 1],
        "overnight": ["Pier", f"{day} 17:50", None, "07:30", 1],
        "other place": ["Quai", f"{day} 08:00", None, "08:30", 1],
    }
    with pytest.warns(tas.InputWarning) as caught:
        gates = learn([*bad.values(), *steady(days=70)])
    assert reasons(gates) == {14 if r == "duplicate" else n: r for n, r in enumerate(bad, 1)}
    assert turns(gates)[8] == 30
    stranger, unread = (str(warning.message) for warning in caught)
    assert "1 row at 'Quai'" in stranger
    assert "did you mean 'Quay'" in stranger
    assert "1 row (2) that cannot be read" in unread
    assert "row 5: took 240 min, where 30 min is usual" in str(gates)
    with pytest.raises(tas.InputError, match="Quai"):
        learn([bad["other place"], *steady()], strict=True)


def test_a_trucks_rows_with_the_same_times_are_one_visit():
    rows = [["Truck", "Container", "Terminal", "Arrival", "Departure"]]
    for day in range(10, 20):
        at = f"2026-03-{day} 08:00"
        rows += [["T1", box, "Quay", at, "08:45"] for box in "ABB"]
        rows += [[truck, "C", "Quay", at, "08:30"] for truck in ("T2", "T3")]
    gates = tas.learn_gates(site(), rows)
    assert (gates.terminals[0].visits, gates.terminals[0].extra_box_min) == (30, (15, 10, True))
    assert (turns(gates)[8], set(reasons(gates).values())) == (30, {"duplicate"})


def test_zones_are_converted_on_both_sides_of_a_change_of_the_clocks():
    berlin, rows = ZoneInfo("Europe/Berlin"), drawn(25, 0.5)
    in_utc = [
        [name, *(t.replace(tzinfo=berlin).astimezone(dt.UTC).isoformat() for t in times), boxes]
        for name, *times, boxes in rows
        if times[2].date() != dt.date(2026, 3, 29)
    ]
    local = [row for row in rows if row[3].date() != dt.date(2026, 3, 29)]
    assert learn(in_utc, site(time_zone="Europe/Berlin")).rows() == learn(local).rows()
    with pytest.raises(tas.InputError, match="time zone"):
        learn(in_utc)


@pytest.mark.parametrize("date", ["2026-03-29", "2026-10-25"])
def test_a_site_dated_on_a_change_of_the_clocks_keeps_its_clock_times(date):
    gates = [terminal("Quay", "00:00", "24:00", periods=[]), GATES[1]]
    before = site(terminals=gates, date=date, time_zone="Europe/Berlin")
    after = learn(steady(hour=8, minutes=30) + steady(hour=9, minutes=50), before).problem
    quay = after.replace(date="2026-06-01").terminals[0]
    assert [quay.turn_time_at(at).operation_min for at in (539, 540)] == [18, 30]


def spelt(header, cells):
    return [header, *(cells(row[1], row[3]) for row in steady(hour=23.75) + steady(minutes=50))]


def serial(time):
    return (time - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1)


SPELLINGS = {
    "a column of dates": spelt(
        ["Datum", "Ankunft", "Ausfahrt"], lambda a, b: [f"{a:%d.%m.%Y}", f"{a:%H:%M}", f"{b:%H:%M}"]
    ),
    "two columns of dates": spelt(
        ["Arrival date", "Arrival time", "Date out", "Time out"],
        lambda a, b: [f"{a:%m/%d/%y}", f"{a:%I:%M %p}", f"{b:%m/%d/%y}", f"{b:%I:%M %p}"],
    ),
    "a duration": spelt(["Arrived at", "Turn time (min)"], lambda a, b: [a, (b - a).seconds // 60]),
    "date numbers": spelt(["Arrival", "Out"], lambda a, b: [serial(a), serial(b)]),
    "years ago": spelt(
        ["到达时间", "出场时间"], lambda a, b: [t.replace(year=2019) for t in (a, b)]
    ),
    "past 24:00": spelt(["Arrival", "Out"], lambda a, b: [a, "24:15" if b.hour == 0 else b]),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_logs_as_people_keep_them(spelling):
    gates = tas.learn_gates(site(), SPELLINGS[spelling], defaults={"terminal": "quay"})
    assert gates.rows() == learn(steady(hour=23.75) + steady(minutes=50)).rows()


def test_a_date_holds_until_the_next():
    rows = [["Date", "Terminal", "Arrival", "Out"]]
    for day in range(10, 15):
        rows += [[f"2026-03-{day}", "Quay", "09:00", "09:40"], [None, "Quay", "09:10", "09:40"]]
    gates = tas.learn_gates(site(), rows)
    assert (gates.left_out, turns(gates)[9]) == ((), 35)


def test_nearness_to_the_sites_date_settles_no_date_order():
    rows = [["Quay", f"0{day}/06/2026 08:00", None, "08:30", 1] for day in range(1, 8)]
    with pytest.raises(tas.InputError, match="day first or month first; say which"):
        learn(rows)
    assert learn(rows, site(tables={"date_order": "dmy"})).terminals[0].visits == 7


def test_the_settings_of_tables_apply_but_not_the_sites_filter_of_orders():
    rows = [["Q", a, b, "Done"] for _, a, _, b, _ in steady()]
    rows += [["Q", a, b, "Test"] for _, a, _, b, _ in steady(minutes=60)]
    frame = pd.DataFrame(rows, columns=["Where", "Came", "Went", "Status"])
    settings = {"columns": {"Where": "terminal", "Came": "arrival", "Went": "time_out"}}
    settings |= {"aliases": {"Q": "Quay"}}
    filtering = site(tables={"where": ["Status=Open"]})
    assert turns(tas.learn_gates(filtering, frame, **settings))[8] == 45
    assert turns(tas.learn_gates(filtering, frame, where="Status=Done", **settings))[8] == 30
    with pytest.raises(tas.InputError, match="no table has a column 'State'"):
        tas.learn_gates(site(), frame, where="State=Done", **settings)


@pytest.mark.parametrize(
    ("header", "dated", "extra", "doubt"),
    [
        ("Time in", True, 0, "taken for the arrival"),
        ("Arrival", False, 0, "has no dates"),
        ("Arrival", True, 15, "no numbers of boxes"),
    ],
)
def test_doubts_are_warnings(header, dated, extra, doubt):
    rows = [["Quay", f"{'2026-03-02 ' * dated}08:0{at}", "08:40"] for at in range(6)]
    before = site(terminals=[GATES[0] | {"extra_box_min": extra}, GATES[1]])
    with pytest.warns(tas.InputWarning, match=doubt):
        gates = tas.learn_gates(before, [["Terminal", header, "Time out"], *rows])
    assert turns(gates)[8] == 37.5


@pytest.mark.parametrize("rows", [[], steady(days=4), steady("Dock"), steady(hour=3)])
def test_a_log_that_tells_nothing_is_an_error(rows):
    with pytest.raises(tas.InputError, match="no terminal has 5 visits"):
        learn(rows)


def save_log(rows):
    with open("log.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([HEADER, *rows])


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_the_command_keeps_all_else_in_the_site(ending, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    before = tas.example("haulier-small").replace(tables={"carry": ["Vessel"]})
    tas.write(before, f"site.{ending}")
    rows = [["Pier 4", *row[1:]] for row in drawn(10, 1)]
    save_log([*rows, ["Pier 4", "2026-03-02 08:00", "", "", 1]])
    command = ["gates", f"site.{ending}", "log.csv", "--left-out", "out.csv", "-o"]
    assert main([*command, f"new.{ending}"]) == 0
    assert f"row {len(rows) + 2}: has no time out" in capsys.readouterr().out
    assert f"{len(rows) + 2},incomplete,has no time out" in (tmp_path / "out.csv").read_text(
        "utf-8"
    )
    after = tas.read(f"new.{ending}")
    assert after == learn(rows, before).problem != before
    assert after.replace(terminals=before.terminals, risk=before.risk) == before
    assert [gate.periods for gate in after.terminals] == [gate.periods for gate in before.terminals]
    assert main([*command, f"site.{ending}"]) == 2
    assert "is also an input" in capsys.readouterr().err


def test_a_site_needs_no_orders_or_periods_and_its_estimates_stay_estimates(tmp_path):
    located = [gate | {"latitude": 53.5, "longitude": 9.9} for gate in GATES]
    values = tiny_values(terminals=located, yard={"latitude": 53.4, "longitude": 9.8})
    values["distance_km"][0][1] = None
    with pytest.warns(tas.InputWarning, match="estimated"):
        tas.write(tas.Problem(**values), tmp_path / "site.xlsx")
    book = openpyxl.load_workbook(tmp_path / "site.xlsx")
    del book["Orders"], book["Periods"], values["orders"], located[0]["periods"]
    book.save(tmp_path / "site.xlsx")
    for path in (save(tmp_path / "site.json", values), tmp_path / "site.xlsx"):
        tas.write(learn(steady(), path), tmp_path / "new.json")
        written = json.loads((tmp_path / "new.json").read_text("utf-8"))
        assert (written["distance_km"][0], written["orders"]) == ([0, None, 30], [])
