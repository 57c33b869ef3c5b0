import csv
import datetime as dt
import io
import random
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

import tas
from cases import save, terminal, tiny_values
from tas.io.tables import cells

pytestmark = pytest.mark.filterwarnings("ignore::tas.InputWarning")

HEAD = "Container,Terminal,Size"


@pytest.fixture
def site(tmp_path):
    values = tiny_values(date="2026-03-02", terminals=[terminal("Quay"), terminal("Südhafen")])
    del values["orders"]
    return save(tmp_path / "site.json", values)


@pytest.fixture
def read(site):
    def read(text, **keywords):
        path = site.with_name("orders.csv")
        path.write_text(text, encoding="utf-8")
        return tas.read(site, orders=path, **keywords).orders

    return read


@pytest.fixture
def column(read):
    def column(header, values, field, **keywords):
        rows = [f'B{n},Quay,20,"{value}"' for n, value in enumerate(values)]
        return [getattr(o, field) for o in read("\n".join([f"{HEAD},{header}", *rows]), **keywords)]

    return column


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("seed", range(24))
def test_an_export_reads_the_same_however_it_is_saved(tmp_path, seed):
    draw, day = random.Random(seed), tas.example("depot-small")
    tas.write(day.replace(orders=[]), tmp_path / "site.json")
    form = draw.choice(
        ["%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%Y-%m-%dT%H:%M:%S", "%d-%b-%Y %H:%M"]
    )
    mark, scale = draw.choice([".,", ",."]), draw.choice([1, 1000])

    def when(minutes):
        if minutes is None:
            return draw.choice(["", "N/A", "-", " n/a "])
        return (dt.datetime(2026, 3, 2) + dt.timedelta(minutes=minutes)).strftime(form)

    weight = "Weight (kg)" if scale > 1 else "Gross Weight (t)"
    rows = [["Container No.", "Size/Type", " TERMINAL", weight, "Ready", "Cutoff", "Vessel"]]
    for order in day.orders:
        size = draw.choice(["20", "20'", "22G1"] if order.size == 20 else ["40HC", "4510", "40 ft"])
        amount = f"{order.weight_t * scale:,.{0 if scale > 1 else 1}f}"
        gate = draw.choice([str.upper, str.lower, " {}\xa0".format])(order.terminal)
        amount = amount.translate(str.maketrans(".,", mark))
        rows.append([order.id, size, gate, amount, when(order.ready), when(order.due), "A, B; C"])
    shuffled = draw.sample(range(7), 7)
    rows = [[row[at] for at in shuffled] for row in rows]
    rows = [["Deliveries; today, all"], [], *rows[:9], [""] * 7, rows[0], *rows[9:]]
    text = io.StringIO()
    ending = draw.choice(["\n", "\r\n", "\r"])
    csv.writer(text, delimiter=draw.choice(",;\t"), lineterminator=ending).writerows(rows)
    encoding = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "gb18030", "mac_roman"]
    (tmp_path / "orders.txt").write_bytes(text.getvalue().encode(encoding[seed % 7]))
    assert tas.read(tmp_path / "site.json", orders=tmp_path / "orders.txt") == day


def test_notes_name_the_columns_and_nothing_is_printed(read, capsys):
    notes = []
    read(
        "Order,Container #,Terminal,Size Type,Vessel\n1,A,Quay,20,X\nTotal,1", on_note=notes.append
    )
    assert [note.partition("orders.csv: ")[2] for note in notes] == [
        "1 row of orders; read 'Container #' as id, 'Terminal' as terminal, 'Size Type' as size",
        "ignored 'Order', 'Vessel'",
        "skipped as a total, a heading or a comment: row 3",
    ]
    assert capsys.readouterr() == ("", "")


def test_any_other_header_can_be_named(read):
    text = "Ours,Terminal,Size,Load,Due\nA,Quay,20,8000,soon"
    with pytest.raises(tas.InputError, match=r"no column for id among 'Ours'.*--columns"):
        read(text)
    (order,) = read(text, columns={"ours": "id", "weight_kg": "Load", "Due": "ignore"})
    assert (order.id, order.weight_t, order.due) == ("A", 8, None)
    with pytest.raises(tas.InputError, match="no table has a column 'Lod'; did you mean 'load'"):
        read(text, columns={"Ours": "id", "Lod": "weight"})
    with pytest.raises(tas.InputError, match="'Due' and 'Cut-off' could each be due"):
        read(f"{HEAD},Due,Cut-off\nA,Quay,20,08:00,09:00")


@pytest.mark.parametrize(
    ("feet", "texts"),
    [
        (20, [20, 20.0, "20", "20'", "20’", "20FT", "20 DV", "22G1", "2210", 2210, "25R1", "20.0"]),
        (40, ["40HC", "40hq", "40' HC", "45G1", "45GP", "4510", "45R1", "4CG0", "40-foot", "HC40"]),
        (45, ["L5G1", "45HQ", "45HC", "45", "45'", "45FT", "45 GP", "45RF", "9510"]),
    ],
)
def test_sizes(feet, texts):
    assert [cells.size(text) for text in texts] == [feet] * len(texts)


@pytest.mark.parametrize("text", ["big", "2", "400", "20/40", "20x2", "12G0", "30"])
def test_other_sizes_are_refused(text):
    with pytest.raises(ValueError, match=text):
        cells.size(text)


@pytest.mark.parametrize(
    ("header", "values", "tonnes"),
    [
        (
            "Weight (kg)",
            ["26,800", "26.800", "26 800", "26'800", "26.800,5"],
            [26.8] * 4 + [26.8005],
        ),
        ("Gross Weight (t)", ["26,800", "26.800", "8,5"], [26.8, 26.8, 8.5]),
        ("Weight lbs", ["50,000"], [22.6796185]),
        ("Weight (short tons)", ["10"], [9.0718474]),
        ("Weight (pounds)", ["10000"], [4.5359237]),
        ("Weight", ["12.5", "8 t", "9,000 kg", "-"], [12.5, 8, 9, None]),
    ],
)
def test_weights(column, header, values, tonnes):
    assert column(header, values, "weight_t") == tonnes


@pytest.mark.parametrize(
    ("header", "value", "cause"),
    [
        ("Weight", "26800", "has no unit.*Weight=weight_kg"),
        ("Weight", "26,800", "has no unit"),
        ("Weight (t)", "26800", "more than any box weighs"),
        ("Weight (t)", "1,2,3", "not a number"),
        ("Count", "1.000", "could be 1 or 1000"),
        ("Count", "1.5", "not a whole number"),
        ("Cut-off", "1500", "could be minutes or a clock time"),
        ("Cut-off", "14", "could be minutes or a clock time"),
        ("Cut-off", "13:00 PM", "not a time"),
        ("Cut-off", "10:75", "not a time"),
        ("Cut-off", "#N/A", "not a time"),
        ("Cut-off", "2026-03-02T10:00+01:00", "time zone"),
        ("Cut-off", "31.02.2026 10:00", "not a date"),
        ("Cut-off", "2026-03-01 10:00", "before the planning day"),
        ("Cut-off", "05/06/2026 10:00", "day first or month first.*--date-order"),
    ],
)
def test_a_doubtful_cell_is_refused(column, header, value, cause):
    with pytest.raises(tas.InputError, match=f"row 2, column D .*{cause}"):
        column(header, [value], "id")


@pytest.mark.parametrize(
    ("values", "minutes"),
    [
        (["7:30", "07:30:30", "25:30", "01:30+1", "7h30"], [450, 450.5, 1530, 1530, 450]),
        (["12:00 AM", "12:15 pm", "7 PM", "7:30p.m.", "7.30am"], [0, 735, 1140, 1170, 450]),
        (["02/03/2026 10:00", "03/03/2026 01:00"], [600, 1500]),
        (["03/02/2026 10:00", "03/04/2026 1:00 AM"], [600, 2940]),
        (["04/03/26 00:00", "13/03/26 00:00"], [2880, 15840]),
        (["2 Mar 10:00", "Mon, March 2, 2026 10:00", "2026年3月2日 下午1:00"], [600, 600, 780]),
        (["2026-03-02", "2026/3/2 10:00", "02.03.2026 10.00"], [1439, 600, 600]),
        (["0730", "1500"], [450, 900]),
        (["480", "1500"], [480, 1500]),
        (["46083.5"], [720]),
    ],
)
def test_times(column, values, minutes):
    assert column("Cut-off", values, "due") == minutes


def test_the_day_and_the_order_of_dates_can_be_given(column):
    assert column("Due", ["05/06/2026 01:00"], "due", date="2026-06-05") == [60]
    assert column("Due", ["05/06/2026 01:00"], "due", date=dt.date(2026, 5, 5)) == [1500]
    assert column("Due", ["02/03/2026 01:00"], "due", date="2026-02-03", date_order="dmy") == [
        38940
    ]
    assert column("Ready", ["2026-02-27 10:00"], "ready") == [0]
    with pytest.raises(tas.InputError, match="'02/03/2026' could be 2026-02-03 or 2026-03-02"):
        column("Due", [], "due", date="02/03/2026")
    with pytest.raises(tas.InputError, match="not a date when read"):
        column("Due", ["13/03/2026 01:00", "03/13/2026 01:00"], "due")


def test_a_date_needs_a_planning_day(tmp_path):
    rows = [{"id": "A", "terminal": "Quay", "size": 20, "due": "2026-03-02 10:00"}]
    with pytest.raises(tas.InputError, match="--date"):
        tas.read(save(tmp_path / "site.json", tiny_values()), orders=rows)


def test_a_word_for_nothing_can_be_an_id(read):
    (order,) = read(f"{HEAD},Due\nNA,Quay,20,NA")
    assert (order.id, order.due) == ("NA", None)


def test_date_and_time_in_two_columns(read):
    (order,) = read(f"{HEAD},Cut-off date,Cut-off time\nA,Quay,20,03.03.2026,01:00")
    assert order.due == 1500


def test_all_bad_cells_come_at_once_with_their_places(site):
    rows = [
        ["Boxes"],
        HEAD.split(","),
        ["A", "Qay", 20],
        [],
        ["A", "Quay", "53HC"],
        ["C", None, 40],
    ]
    path = workbook(site.with_name("day.xlsx"), Notes=[["hello"]], Export=rows)
    with pytest.raises(tas.InputError) as raised:
        tas.read(site, orders=path)
    assert raised.value.source == str(path)
    assert [str(fault).removeprefix("sheet 'Export', ") for fault in raised.value.faults] == [
        "row 3, column B 'Terminal': unknown terminal 'Qay'; did you mean 'Quay'?",
        "row 5, column A 'Container': 'A' is repeated from row 3",
        "row 5, column C 'Size': '53HC' is a 53 ft box; only 20, 40 and 45 ft boxes can be planned",
        "row 6, column B 'Terminal': is empty, but needs a value",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEAD},Weight (t)\nA,Quay,20,26,8", "row 2: '8' lies beyond the last column"),
        (f'{HEAD},Note\nA,Quay,20,"oops\nB,Quay,20,x\n', "is a quote left open"),
        ("", "is empty"),
        ("%PDF-1.4", "is not a table"),
    ],
)
def test_a_misshapen_file_is_refused(read, text, cause):
    with pytest.raises(tas.InputError, match=cause):
        read(text)


def test_typed_workbook_cells(site):
    rows = [
        [*HEAD.split(","), "Ready", "Cut-off"],
        [7, "Quay", 20, dt.time(7, 30), dt.datetime(2026, 3, 3, 0, 0)],
        [12.0, "Quay", 4510, dt.timedelta(hours=25), dt.date(2026, 3, 3)],
        ["C", "Quay", 40, 1.0625],
    ]
    path = workbook(site.with_name("day.xlsx"), Sheet=rows)
    book = openpyxl.load_workbook(path)
    book.active["A2"].number_format, book.active["D4"].number_format = "000", "h:mm"
    book.save(path)
    assert [(o.id, o.size, o.ready, o.due) for o in tas.read(site, orders=path).orders] == [
        ("007", 20, 450, 1440),
        ("12", 40, 1500, 2879),
        ("C", 40, 1530, None),
    ]


def test_merged_cells_and_a_row_of_units(site):
    rows = [[*HEAD.split(","), "Weight"], [None, None, "ft", "(kg)"]]
    rows += [["A", "Quay", 20, 8000], ["B", None, 40, 9000]]
    path = workbook(site.with_name("day.xlsx"), Sheet=rows)
    book = openpyxl.load_workbook(path)
    for merged in ("A1:A2", "B1:B2", "B3:B4"):
        book.active.merge_cells(merged)
    book.save(path)
    orders = tas.read(site, orders=path).orders
    assert [(o.id, o.terminal, o.weight_t) for o in orders] == [("A", "Quay", 8), ("B", "Quay", 9)]


def test_a_formula_without_a_value_is_not_taken_for_an_empty_cell(site):
    rows = [[*HEAD.split(","), "Cut-off"], ["A", "Quay", 20, "=NOW()"]]
    with pytest.raises(
        tas.InputError, match="row 2, column D 'Cut-off': is a formula that was never"
    ):
        tas.read(site, orders=workbook(site.with_name("day.xlsx"), Sheet=rows))


def test_two_likely_sheets_are_not_guessed_between(site):
    rows = [HEAD.split(","), ["A", "Quay", 20]]
    with pytest.raises(tas.InputError, match="'Mon' and 'Tue' could each be the orders"):
        tas.read(site, orders=workbook(site.with_name("week.xlsx"), Mon=rows, Tue=rows))


def test_oversized_and_damaged_workbooks_are_refused(site):
    path = workbook(site.with_name("day.xlsx"), Sheet=[HEAD.split(",")])
    whole = path.read_bytes()
    archive = zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/padding.xml", "w") as part:
        for _ in range(257):
            part.write(bytes(2**20))
    for data, cause in (
        (path.read_bytes(), "unpacks past the limit of 256 MB"),
        (whole[:-100], "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
    ):
        path.write_bytes(data)
        with pytest.raises(tas.InputError, match=f"day.xlsx: .*{cause}"):
            tas.read(site, orders=path)


def test_rows_and_data_frames(site):
    rows = [
        {"id": "007", "terminal": "quay", "size": 20, "ready": 15, "weight_t": 8.5},
        {"id": "B", "terminal": "Quay", "size": "40HC", "due": pd.Timestamp("2026-03-02 10:00")},
    ]
    orders = tas.read(site, orders=rows).orders
    assert [(o.id, o.size, o.ready, o.due, o.weight_t) for o in orders] == [
        ("007", 20, 15, None, 8.5),
        ("B", 40, None, 600, None),
    ]
    frame = pd.DataFrame(rows)
    listed = [list(frame.columns), *frame.values.tolist()]
    for table in (frame, frame.convert_dtypes(), frame.set_index("id"), listed, iter(orders)):
        assert tas.read(site, orders=table).orders == orders
    assert tas.read(site, orders=[]).orders == tas.read(site, orders=pd.DataFrame()).orders == ()
    with pytest.raises(tas.InputError, match="orders: must be a file's path"):
        tas.read(site, orders=5)


def test_reading_json_loads_no_spreadsheet_library():
    code = (
        "import sys, tas; tas.example(); tas.write;"
        "print({'python_calamine', 'xlsxwriter', 'pandas', 'charset_normalizer'}"
        " & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
