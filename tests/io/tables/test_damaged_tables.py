"""Whatever a cell holds, a reader gives a result or an InputError."""

import csv
import datetime as dt
import random

import openpyxl
import pytest

import tas
from sample_plans import HOSTILE, small_result

pytestmark = pytest.mark.filterwarnings("ignore::tas.InputWarning")

ODD = [
    *(None, "", "-", "N/A", "'", True, 0, -1, 0.5, 7.3, 1e300, 10**20, 46083, "1e999", "inf", "٣"),
    *(
        "1,234",
        "0730",
        "24:00",
        "9999:00",
        "23:00-01:00",
        "1-2-3",
        "00/00/00",
        "01/01/0000",
        "-5 min",
    ),
    *("2026-03-01", "9999-12-31 23:59", "29.02", "20261399", "12 kg", "Total", "Quay", "Terminal"),
    *(dt.time(1), dt.date(2026, 3, 2), dt.datetime(2026, 3, 1, 5), dt.timedelta(days=400)),
    *(name for name in HOSTILE if name.isprintable()),
]
TABLES = {
    "orders": [
        ["id", "terminal", "size", "count", "Weight", "ready", "Cut-off date", "Cut-off time"],
        ["A", "Quay", 20, 1, 8.5, "07:00", "02/03/2026", "18:00"],
        ["B", "Pier", 40, 2, 12, None, None, "19:00"],
    ],
    "periods": [
        ["Terminal", "Date", "Slot", "Size", "Quota"],
        ["Quay", "2026-03-02", "08:00-09:00", 20, 3],
        ["Quay", None, "23:00-01:00", 40, 3],
    ],
}


def damaged(rows, draw):
    rows = [list(row) for row in rows]
    for _ in range(draw.randint(1, 3)):
        row = draw.choice(rows)
        row[draw.randrange(len(row))] = draw.choice(ODD)
    return rows


def refuses(read, *arguments, **keywords):
    try:
        read(*arguments, **keywords)
    except tas.InputError as error:
        assert error.faults and str(error).replace("\n", "").isprintable()
        return True
    return False


@pytest.mark.parametrize("kind", TABLES)
def test_orders_and_periods(tmp_path, kind):
    draw, site = random.Random(1), tmp_path / "site.json"
    tas.write(small_result().problem, site)
    assert not refuses(tas.read, site, **{kind: TABLES[kind]})
    outcomes = {refuses(tas.read, site, **{kind: damaged(TABLES[kind], draw)}) for _ in range(400)}
    assert outcomes == {True, False}


def test_plans(tmp_path):
    draw, result, path = random.Random(2), small_result(), tmp_path / "plan.csv"
    tas.write(result, path)
    rows, outcomes = list(csv.reader(path.read_text("utf-8-sig").splitlines())), set()
    for _ in range(200):
        with open(path, "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(damaged(rows, draw))
        outcomes.add(
            refuses(lambda: tas.check(result.problem, tas.read_plan(path, result.problem)))
        )
    assert outcomes == {True, False}


def test_site_workbooks(tmp_path):
    draw, path, outcomes = random.Random(3), tmp_path / "day.xlsx", set()
    tas.write(small_result().problem, path)
    book = openpyxl.load_workbook(path)
    for _ in range(20):
        cell = draw.choice(draw.choice(list(draw.choice(book.worksheets).iter_rows())))
        was, cell.value = cell.value, draw.choice(ODD)
        book.save(path)
        cell.value = was
        outcomes.add(refuses(tas.read, path))
    assert outcomes == {True, False}
