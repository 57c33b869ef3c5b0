"""What could make a plan wrong is refused, or read with a warning. A clean table gives none."""

import pytest

import tas
from cases import save, tiny_values

HEAD = "Container,Terminal,Size"
SLOTS = "Terminal,From,To"


def orders(header, *values):
    rows = (f"TSTU100000{n},Quay,40,{value}" for n, value in enumerate(values))
    return "\n".join([f"{HEAD},{header}", *rows])


def slots(header, *values):
    rows = (f"Quay,{8 + n}:00,{9 + n}:00,{value}" for n, value in enumerate(values))
    return "\n".join([f"{SLOTS},{header}", *rows])


@pytest.mark.parametrize(
    "text",
    [
        orders("Vessel,Customer,Status", "Aurora,Hold Fast Ltd,Open", "Boreal,West,Not delivered"),
        orders("Status,On hold,Remark", "Hold released,N,call when delivered", "Full,,"),
        orders("Gross Weight (kg),Ready,Cut-off (local)", "9000,07:00,2026-03-02 12:00 LT"),
        orders("Cut-off (est)", "01:30+1", "14:00+3d", "2026-03-03 00:00", "2026-03-02 12:00"),
        orders("Qty,Tare", "1,"),
        orders("Date,Created,Vessel ETD,Bay", "2026-03-02,2026-03-02 05:10,2026-03-04 18:00,3-4"),
        orders("Cut-off,Date,Active,Chassis unit", "12:00,2026-03-02,Yes,TSTZ2000001"),
        "Exported 2026-03-02 05:00 UTC\n" + orders("Cut-off (UTC),Cut-off", ",12:00"),
        "Order,Terminal,Size,Qty\n1-11,Quay,40,3\n11-1,Quay,40,2\n#12,Quay,20,1",
    ],
)
def test_a_clean_table_gives_no_warning(load, text):
    assert load(orders=text, periods=slots("Quota", 1, ""), strict=True)[1] == ""


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (orders("Status", "Open", "Cancelled", "Delivered", "Customs hold"), "3 rows (3, 4, 5)"),
        (orders("Remarks", "", "CANCELED by shipper"), "--where 'Remarks!=CANCELED by shipper'"),
        (orders("Auftragsstatus", "storniert", "geliefert"), "2 rows (2, 3) marked"),
        (orders("状态", "已取消"), "1 row (2) marked"),
        (orders("Cancelled?", "no", "x"), "1 row (3) marked 'x'"),
        (orders("LFD", "2026-03-02"), "'LFD' looks like a deadline"),
        (orders("Must deliver by", "12:00"), "--columns 'Must deliver by=due'"),
        (orders("Cut-off,Doc Cutoff", "12:00,09:00"), "'Doc Cutoff' looks like a deadline"),
        (orders("Load kgs", "9000"), "'Load kgs' looks like a weight"),
        (orders("Qty", 12, 22), "'Qty' makes 34 boxes of 2 rows"),
        (orders("Count", 2), "'Count' makes 2 boxes of 1 row"),
        ("Order,Terminal,Size,Qty,Packing\n7,Quay,40,12,Pallets", "'Qty' makes 12 boxes"),
        (orders("Weight (t)", 0, 9), "1 row (2) with 0 in 'Weight (t)'"),
        (orders("Qty", 0), "1 row (2) with 0 in 'Qty'"),
        (orders("Weight (kg)", 21), "no box weighs over 0.021 t"),
        (orders("Cut-off", "01:30"), "if 01:30 means the next day"),
        (orders("Cut-off", "14:00+8"), "read as days later and not as a time zone"),
        (orders("Cut-off", "2026-03-02 00:00:00"), "1 cut-off at 00:00"),
        ("All times in UTC\n" + orders("Cut-off", "14:00"), "names a time zone"),
        (orders("Status", "CANX", "Not released", "On vessel", "Released"), "3 rows (2, 3, 4)"),
        (orders("Active", "Yes", "No"), "1 row (3) marked 'No'"),
        (orders("Customs", "Hold", "Cleared"), "1 row (2) marked 'Hold'"),
        (orders("From", "08:00"), "'From' looks like a ready time"),
        (orders("Sluiting", "10:00"), "'Sluiting' looks like a deadline"),
        (orders("마감", "2026-03-04"), "'마감' looks like a deadline"),
        (orders("Ready,Day", "10:00,2026-03-04"), "--columns 'Day=ready_date'"),
        (orders("Goods", "Paint UN1263"), "'Goods' looks like a mark of hazardous goods"),
        (orders("Container 2", "", "TSTU2000002"), "1 row (3) with more container numbers"),
        (f"{HEAD}\nTSTU1000001 / TSTU1000002,Quay,20", "more container numbers than boxes"),
        (orders("Weight (kg),UOM", "28000,LB"), "'UOM' names other units"),
    ],
)
def test_doubtful_orders(load, text, words):
    assert words in load(orders=text)[1]
    with pytest.raises(tas.InputError) as raised:
        load(orders=text, strict=True)
    assert words in str(raised.value)


@pytest.mark.parametrize(
    "ids",
    [
        ("TSTU1000001", "TSTU 100000-1", "tstu1000001"),
        ("TSTU100000", "TSTU1000001"),
        ("Job-7", "JOB 7"),
    ],
)
def test_one_id_in_several_spellings(load, ids):
    _, warned = load(orders="\n".join([HEAD, *(f"{name},Quay,40" for name in ids)]))
    assert f"{len(ids)} rows" in warned and "differ only in spelling" in warned


def test_a_column_that_is_ignored_on_purpose_gives_no_warning(load):
    text = orders("LFD,Status,Qty", "2026-03-02,Cancelled,12")
    problem, warned = load(orders=text, columns=dict.fromkeys(("LFD", "Status", "Qty"), "ignore"))
    assert (problem.boxes, warned) == (1, "")


def test_a_shipping_lines_headers(load):
    problem, warned = load(orders=orders("ERD,CY Cut", "2026-03-02 07:00,2026-03-02 16:00"))
    assert (problem.orders[0].deliver_from, problem.orders[0].due, warned) == (420, 960, "")


@pytest.mark.parametrize("header", ["Cargo Weight (kg)", "Net wt kg", "Weight (net) kg"])
def test_a_cargo_weight_is_read_with_a_warning(load, header):
    problem, warned = load(orders=orders(header, 24000))
    assert problem.orders[0].weight_t == 24 and "leaves out the box" in warned


@pytest.mark.parametrize(
    "name", ["#SPILL!", "#NV", "#¿NOMBRE?", "#DIV/0!", "#Н/Д", "#GETTING_DATA", "Err:502", "#####"]
)
def test_a_spreadsheets_error_is_no_id(load, name):
    with pytest.raises(tas.InputError, match="is a spreadsheet's error"):
        load(orders=f"{HEAD}\n{name},Quay,40")


@pytest.mark.parametrize(
    "text",
    [
        *(
            orders(header, "14:00")
            for header in (
                *("Cut-off (UTC)", "cutoff_utc", "Due GMT+8", "Ready [CET]", "Deadline (+01:00)"),
                *("Cut-off (ET)", "Cut-off Europe/Berlin", "Cut-off (Pacific Time)", "CutoffUTC"),
                "截港时间（北京时间）",
            )
        ),
        orders("Cut-off,Time zone", "14:00,Asia/Tokyo"),
        f"{HEAD},Cut-off\n,,,UTC\nA,Quay,40,14:00",
    ],
)
def test_a_time_zone_outside_the_cell_is_refused(load, text):
    with pytest.raises(tas.InputError, match="a time zone"):
        load(orders=text)


@pytest.mark.parametrize(
    "text",
    [
        "Terminal,Slot (UTC),Quota\nQuay,08:00-09:00,1",
        "Terminal,Slot,Quota\nQuay,08:00+01-09:00+01,1",
        "Terminal,Slot,Quota\nQuay,08:00-09:00 CET,1",
    ],
)
def test_a_time_zone_on_slots_is_refused(load, text):
    with pytest.raises(tas.InputError, match="a time zone"):
        load(periods=text)


def test_a_site_whose_date_is_old(load):
    text = orders("Cut-off", "2026-03-09 07:00", "2026-03-10 07:00")
    assert "site's date, 2026-03-02, and the first is 7 days later" in load(orders=text)[1]
    assert load(orders=text, date="2026-03-08")[1] == ""
    tomorrow = "Terminal,Date,From,To\nQuay,2026-03-03,08:00,09:00"
    assert "the planning day is 2026-03-02" in load(periods=tomorrow)[1]


@pytest.mark.parametrize(
    ("text", "quotas", "words"),
    [
        (slots("Capacity,Booked", "40,40", "40,38", "4,5", "4,"), [0, 2, 0, 4], ""),
        (slots("Slots used,Max slots", "3,4"), [1], ""),
        (slots("Capacity,Booked,Reserved,Available", "40,30,7,3"), [3], ""),
        (slots("Available", "-", "N/A", "none", 2), [0, 0, 0, 2], ""),
        (slots("Open slots", "", 2), [None, 2], "1 row (2) without a quota"),
        (slots("Capacity", "-", 2), [None, 2], "1 row (2) with a dash or N/A"),
        (slots("Capacity,Booked so far", "40,40"), [40], "looks like slots already taken"),
        (slots("Capacity,Status", "4,Open", "4,Full"), [4, 4], "1 row (3) marked 'Full'"),
        (slots("Capacity,Allocated", "4,4", "4,0"), [4, 4], "looks like slots already taken"),
        (slots("Capacity,Lane,Updated", "4,1,2026-03-03"), [4], ""),
        (slots("Capacity,Valid on", "4,2026-03-02", "4,2026-03-03"), [4, 4], "the slots' day"),
        (slots("Capacity,Weekday", "4,Mon", "4,Tue"), [4, 4], "the slots' day"),
    ],
)
def test_quotas(load, text, quotas, words):
    problem, warned = load(periods=text)
    assert [period.quota for period in problem.terminals[0].periods] == quotas
    assert words in warned if words else not warned


def test_a_weight_takes_its_unit_from_a_column(load):
    problem, warned = load(orders=orders("Weight,UOM", "22046.2262,LBS", "9000,KGM", "8.5,t"))
    assert [order.weight_t for order in problem.orders] == pytest.approx([10, 9, 8.5])
    rows = [{"id": "A", "terminal": "Quay", "size": 20, "weight": 12.345, "unit of weight": "t"}]
    assert warned == ""
    assert load(orders=rows)[0].orders[0].weight_t == 12.345


@pytest.mark.parametrize(
    ("table", "text", "doubtful"),
    [
        ("periods", "Terminal,Slot\nQuay,11-1", True),
        ("periods", f"{SLOTS}\nQuay,12:00,1:00", True),
        ("periods", f"{SLOTS}\nQuay,23:00,1:00", False),
        ("periods", f"{SLOTS}\nQuay,06:00,02:00", False),
        ("trucks", "Truck,Shift\nT1,6-2", True),
        ("trucks", "Truck,Shift\nT1,6 AM - 2 AM", False),
    ],
)
def test_an_end_that_may_be_in_the_afternoon(load, table, text, doubtful):
    assert ("read as the next morning" in load(**{table: text})[1]) == doubtful


def test_an_empty_cell_among_trucks_that_are_ticked(load):
    assert "1 row (3) with nothing in" in load(trucks="Truck,Available\nT1,x\nT2,")[1]
    assert load(trucks="Truck,Available\nT1,no\nT2,")[1] == ""


@pytest.mark.parametrize(
    ("zone", "cell", "due"),
    [
        ("Europe/Berlin", "08:00-10:00", None),
        ("Europe/Berlin", "2026-03-02 08:00 - 10:00", None),
        ("Europe/Berlin", "11:00-1:00", None),
        ("Europe/Berlin", "08:00 UTC-10:00", 1140),
        ("Europe/Berlin", "2026-03-02T08:00-10:00", 1140),
        ("Europe/Berlin", "14:00-05:00", 1200),
        ("Pacific/Honolulu", "08:00-10:00", 480),
    ],
)
def test_a_range_is_not_taken_for_an_offset(tmp_path, zone, cell, due):
    site = save(tmp_path / "site.json", tiny_values(time_zone=zone, date="2026-03-02"))
    rows = [{"id": "A", "terminal": "Quay", "size": 20, "Cut-off": cell}]
    orders = [{"id": "A", "terminal": "Quay", "size": 20, "due": cell}]
    for read in (
        lambda: tas.read(site, orders=rows),
        lambda: tas.read(site).replace(orders=orders),
    ):
        if due is None:
            with pytest.raises(tas.InputError, match="could be a range"):
                read()
        else:
            assert read().orders[0].due == due


def test_slots_booked_by_size(load):
    problem, _ = load(periods=slots("Quota 40,Quota 20,Booked 40,20' booked", "5,5,1,2"))
    assert [(p.quota_40, p.quota_20) for p in problem.terminals[0].periods] == [(4, 3)]
    assert "'Booked' looks like" in load(periods=slots("Quota 40,Booked", "5,5"))[1]


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("Status=Open", "01"),
        ([" status = OPEN", "Status=Customs hold"], "013"),
        (["Status!=Cancelled", "Status!=Customs hold"], "014"),
        ({"Status": "Open", "Lane": 2}, "1"),
        ({"Status": ["Open", None]}, "014"),
    ],
)
def test_rows_can_be_chosen(load, where, kept):
    text = orders(
        "Status,Lane,Due", "Open,1,", "open ,2,", "Cancelled,1,?", "Customs hold,2,", ",,"
    )
    problem, warned = load(orders=text, periods=slots("Quota", 1), where=where)
    assert ("".join(order.id[-1] for order in problem.orders), warned) == (kept, "")


def test_a_filter_that_cannot_be_meant(load):
    text = orders("Status", "Open")
    assert "leaves no row: 'Status' holds 'Open'" in load(orders=text, where="Status=Opne")[1]
    with pytest.raises(tas.InputError, match="where: no table has a column 'Stats'; did you mean"):
        load(orders=text, where="Stats=Open")
    for where in ("Open", 5):
        with pytest.raises(tas.InputError, match="must be HEADER=VALUE"):
            load(orders=text, where=where)


def test_on_note_gets_the_warnings_last(load):
    notes = []
    _, warned = load(orders=orders("Qty", 2), periods=slots("Quota", 1), on_note=notes.append)
    assert [note for note in notes if note.startswith("warning:")] == [f"warning: {warned}"]
    assert notes[-1].startswith("warning:")


@pytest.mark.parametrize(
    ("title", "warns"),
    [
        ("Slots for 2026-03-03", True),
        ("Booking slots: Tuesday 3 March", True),
        ("Zeitfenster 03.03.2026 (Stand 02.03.2026)", True),
        ("Citas del 3 de marzo de 2026", True),
        ("预约2026年3月3日", True),
        ("Pier 4 slots 03/02/2026", False),
        ("Slots for Monday 2 March 2026 - printed on 1 March 2026", False),
        ("Exported 2026-03-01 18:00", False),
        ("Week 2026-03-01 to 2026-03-07", False),
        ("Valid from 2026-01-01 to 2026-12-31", False),
        ("Gate 2 may close; lanes 3-4", False),
    ],
)
def test_a_title_that_names_another_day(load, title, warns):
    for table in ({"periods": slots("Quota", 1)}, {"trucks": "Plate,Shift\nBX-1,06:00-18:00"}):
        _, warned = load(**{name: f"{title}\n{text}" for name, text in table.items()})
        assert ("names another day" in warned) == warns
    assert load(periods=f"{title}\n" + slots("Date", "2026-03-02"))[1] == ""


def test_am_and_pm_in_a_column_of_their_own(load):
    problem, warned = load(
        orders=orders("Cut-off,AM/PM", "9:30,AM", "2:30,p.m.", "12:15,PM", "15:00,PM", ","),
        periods="Terminal,From,AM/PM,To,AM/PM\nQuay,11:00,AM,1:00,PM",
    )
    assert [order.due for order in problem.orders] == [570, 870, 735, 900, None]
    assert [(p.start, p.end) for p in problem.terminals[0].periods] == [(660, 780)]
    assert warned == ""


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        (f"{SLOTS},AM/PM,Quota\nQuay,7:00,8:00,AM\nQuay,9:00,10:00,PM", True),
        ("Terminal,Slot,AM/PM,Quota\nQuay,7:00-8:00,AM\nQuay,9:00-10:00,PM", True),
        (f"{SLOTS},Session,Quota\nQuay,11:00,12:00,AM\nQuay,13:00,14:00,PM", False),
    ],
)
def test_one_am_or_pm_for_two_times(load, text, warns):
    assert ("1 row (3) where the AM or PM" in load(periods=text)[1]) == warns


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        ("Plate,Driver\nA,Driver 1\nB,OFF", True),
        ("Plate,Driver\nA,Driver 1\nB,Driver 2 (sick)", True),
        ("Plate,Note\nA,\nB,on holiday", True),
        ("Driver,Shift\nDriver 1,06:00-18:00\nDay off,", True),
        ("Plate,Driver,Working\nA,Driver 1,yes\nB,sick,no", False),
        ("Plate,Driver\nA,Driver 1\nB,Holiday Haulage", False),
    ],
)
def test_a_driver_who_is_off(load, text, warns):
    warned = load(trucks=text)[1]
    assert "1 row (3) marked" in warned if warns else warned == ""
