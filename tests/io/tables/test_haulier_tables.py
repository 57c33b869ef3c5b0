"""Orders, trucks, sites and distances as a haulier lists them."""

import csv
import subprocess

import pytest

import programs
import tas
from cases import save, terminal, tiny_values
from tas.cli.main import main
from tas.model.times import clock
from tas.model.validation import plain

POINTS = [{"latitude": 53.5 + n / 100, "longitude": 10} for n in range(5)]
GROUPS = [
    {"name": "day", "trucks": 3, "back_by": 1140, "length_ft": 45},
    {"name": "careful", "trucks": 1, "tags": ["ADR"], "cost_per_h": 40},
]
SITE = tiny_values(
    format="tas-problem/2",
    date="2026-03-02",
    yard={"name": "Home", **POINTS[0]},
    fleet={"groups": GROUPS},
    terminals=[
        terminal(name, 360, 1320) | p for name, p in zip(("Quay", "Pier"), POINTS[1:], strict=False)
    ],
    sites=[
        {"name": n, "handling_min": 10} | p
        for n, p in zip(("Mill", "Stack"), POINTS[3:], strict=True)
    ],
    distance_km=[[10 * abs(a - b) for b in range(5)] for a in range(5)],
    orders=[],
)
IMPORT = {"origin": "Quay", "collect_type": "import"}
EXPORT = {"terminal": "Quay", "drop_type": "export"}
MILL = {"site": "Mill", "minutes": 45}


@pytest.fixture
def order(load):
    """One row, given as 'Header=cell; ...', as the fields of its order and the warnings."""

    def order(cells, site=SITE, **keywords):
        row = dict(cell.split("=") for cell in f"Container=A; Size=40; {cells}".split("; "))
        text = "\n".join("\t".join(line) for line in (row, row.values()))
        problem, warned = load(site, orders=text, **keywords)
        found = plain(problem.orders[0])
        return {key: found[key] for key in found.keys() - {"id", "size"}}, warned

    return order


@pytest.mark.parametrize(
    ("cells", "fields"),
    [
        ("From=Quay; To=mill", {"origin": "Quay", "terminal": "Mill"}),
        ("Pickup=Quay; Delivery=Mill", {"origin": "Quay", "terminal": "Mill"}),
        ("Terminal=Quay; I/E=E; Consignee=Abroad; Shipper=Mill", EXPORT | {"origin": "Mill"}),
        ("Terminal=Quay; I/E=I; Consignee=Mill; Shipper=Abroad", IMPORT | {"terminal": "Mill"}),
        (
            "Terminal=Quay; Category=I; Order type=Rush; Customer=17; Customer name=Mill",
            IMPORT | {"terminal": "Mill"},
        ),
        ("From=Yard; To=Pier", {"terminal": "Pier"}),
        ("From=Pier; To=HOME; Customer=Who pays", {"origin": "Pier"}),
        ("Terminal=Quay; Destination=Mill", {"origin": "Quay", "terminal": "Mill"}),
        *((f"Terminal=Quay; Direction={word}", IMPORT) for word in ("Import", "I", "Pick-up")),
        *((f"Terminal=Quay; I/E={word}", EXPORT) for word in ("EXPORT", "e", "Drop off")),
        ("Terminal=Quay; Type=Import; Customer=Mill", IMPORT | {"terminal": "Mill"}),
        ("Terminal=Quay; Move=Import drop off; Consignee=Mill", IMPORT | {"terminal": "Mill"}),
        (
            "Terminal=Quay; Category=Export; Shipper=Mill; Destination=Shanghai",
            EXPORT | {"origin": "Mill"},
        ),
        (
            "Terminal=Quay; Move=Empty return; Customer=Mill",
            EXPORT | {"origin": "Mill", "drop_type": "empty"},
        ),
        ("Terminal=Quay; Direction=Pick up; F/E=E", IMPORT | {"collect_type": "empty"}),
        ("Terminal=Quay; Direction=Import; Status=Empty", IMPORT | {"collect_type": "empty"}),
        (
            "Terminal=Quay; Direction=Import; Customer=Mill; Live/Drop=Live; Live (min)=45; "
            "Weight (t)=20; Appointment=10:00-11:00; Deliver by=10:30",
            IMPORT
            | {
                "terminal": "Quay",
                "drop_type": "empty",
                "weight_t": 20,
                "via": MILL | {"earliest": 600, "latest": 630, "weight_t": 3.8},
            },
        ),
        (
            "From=Quay; To=Mill; Service=Live unload; Dwell=0:45; Empty return=Stack",
            IMPORT | {"terminal": "Stack", "via": MILL},
        ),
        (
            "Terminal=Quay; Direction=Export live; Customer=Mill; Live (h)=0,75; "
            "Empty from=Pier; Weight (kg)=20000; Tare (kg)=3500",
            EXPORT
            | {
                "origin": "Pier",
                "collect_type": "empty",
                "weight_t": 3.5,
                "via": MILL | {"weight_t": 20},
            },
        ),
        (
            "Terminal=Quay; Direction=Import; Customer=Mill; Live/Drop=Drop; "
            "Empty return=Stack; Appt date=03.03.2026; Appt time=10:00",
            IMPORT | {"terminal": "Mill", "deliver_from": 2040, "due": 2040},
        ),
        (
            "Terminal=Quay; Direction=Export; Customer=Mill; Appointment from=23:00; "
            "Appointment to=01:00",
            EXPORT | {"origin": "Mill", "ready": 1380, "collect_by": 1500},
        ),
        (
            "Terminal=Quay; Direction=Import; Last Free Day=2026-03-03",
            IMPORT | {"collect_by": 2879},
        ),
        ("Terminal=Quay; Direction=Import; LFD=2026-03-02 00:00:00", IMPORT | {"collect_by": 1439}),
        (
            "Terminal=Quay; ERD=2026-03-03; Ready=07:00",
            {"terminal": "Quay", "ready": 420, "deliver_from": 1440},
        ),
        ("Terminal=Quay; ERD=2026-02-20", {"terminal": "Quay"}),
        (
            "Terminal=Quay; Direction=I; Port appt=0800-0900",
            IMPORT | {"collect_slot": {"start": 480, "end": 540}},
        ),
        (
            "Terminal=Quay; Held slot=8-9 AM",
            {"terminal": "Quay", "drop_slot": {"start": 480, "end": 540}},
        ),
        *(
            (f"To=Quay; {cell}", {"terminal": "Quay", "needs": ["ADR"]})
            for cell in ("Hazmat=Y", "IMO class=6.1", "UN No=1203", "Needs=adr")
        ),
        ("To=Quay; Hazardous=No; Skip cost=120", {"terminal": "Quay", "skip_cost": 120}),
        ("Terminal=Quay; Via=", {"terminal": "Quay"}),
        (
            "Terminal=Quay; Sentido=Importación; Cliente=Mill; Cita=10:00-11:00; Peligroso=Sí",
            IMPORT | {"terminal": "Mill", "deliver_from": 600, "due": 660, "needs": ["ADR"]},
        ),
        (
            "Origen=Mill; Destino=Quay; Lleno/Vacío=Vacío",
            {"origin": "Mill", "terminal": "Quay", "drop_type": "empty"},
        ),
        (
            "Terminal=Quay; Richtung=Ausfuhr; Kunde=Mill; Ladetermin=8-9 Uhr; Gefahrgut=nein",
            EXPORT | {"origin": "Mill", "ready": 480, "collect_by": 540},
        ),
        (
            "码头=Quay; 进出口=进口; 客户=Mill; 装卸方式=等卸; 装卸时间=45; 还箱点=Stack",
            IMPORT | {"terminal": "Stack", "via": MILL},
        ),
    ],
)
def test_a_row(order, cells, fields):
    assert order(cells) == (fields, "")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("Terminal=Quay; Customer=Mill", "no column gives a direction"),
        ("Terminal=Quay; LFD=2026-03-02", "no column gives a direction"),
        ("Terminal=Quay; I/E=I; LFD=2026-02-27", "past the last free day"),
        ("Terminal=Quay; I/E=I; Customer=Mill; Live=yes", "read as 60 minutes"),
        ("Terminal=Quay; I/E=I; Customer=Mill; Empty return=Stack", "read as dropped"),
        ("Terminal=Quay; I/E=I; Customer=; Appointment=10:00", "an appointment but no customer"),
        ("Terminal=Quay; I/E=I; Live/Drop=Live", "no column gives the customer"),
        ("To=Quay; Via=Mill; Live time=10:00", "is it a time of day?"),
        ("Terminal=Quay; Terminal slot=08:00", "a slot that has no end"),
        ("Terminal=Quay; Slot=08:00-09:00", "looks like an appointment already held"),
    ],
)
def test_a_doubtful_row(order, cells, words):
    assert words in order(cells)[1]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("Terminal=Quay; Direction=Delivery", "'Delivery' is not Import, Export"),
        ("Terminal=Quay; Direction=", "'Direction': is empty"),
        ("Terminal=Quay; Direction=I; Customer=Mil", "unknown place 'Mil'; did you mean 'Mill'"),
        ("Terminal=Quay; Direction=I; From=Pier", "is not the row's terminal"),
        ("Terminal=Quay; Direction=I; Customer=; Live=yes", "live work needs a customer"),
        ("From=Quay; To=Quay", "goes nowhere"),
        ("From=Quay; To=Pier; Held slot=08:00-09:00", "could be at either end"),
        ("From=Mill; To=Quay; Collect slot=08:00-09:00", "has no appointments"),
        ("From=Quay; Ready=10:00; LFD=09:00", "09:00 is before ready"),
        ("To=Quay; Hazmat=maybe", "is not yes, no"),
        ("To=Mill; Lat=48.1; Lon=11.6", "'Mill' is known at other coordinates"),
    ],
)
def test_a_bad_row(order, cells, cause):
    with pytest.raises(tas.InputError, match=f"row 2.*{cause}"):
        order(cells)


def test_a_site_without_customers_reads_its_exports_as_before(order):
    cells = "Terminal=Quay; Category=Export; Customer=Mill; Hazmat=Y"
    fields, warned = order(cells, site=tiny_values())
    assert fields == {"terminal": "Quay"}
    assert "'Customer' names no place" in warned and "which any truck may take" in warned


@pytest.mark.parametrize("cell", ["Direction=North", "Hazmat=Paint", "Needs=Straps", "Origin=Peru"])
def test_nor_is_it_stopped_by_columns_of_its_own(order, cell):
    fields, warned = order(f"Terminal=Quay; {cell}", site=tiny_values())
    assert fields == {"terminal": "Quay"} and "is ignored" in warned


def test_the_sites_quotas_by_type_hold_for_any_list(order):
    periods = "Terminal,Slot,Quota type: Export\nQuay,08:00-09:00,1"
    assert order("Terminal=Quay", periods=periods) == (EXPORT | {"drop_type": "Export"}, "")
    assert (
        "no order has the type 'full in'"
        in order("To=Quay", periods=periods.replace("Export", "full in"))[1]
    )


def test_own_columns_are_carried_as_text(order):
    cells = "Terminal=Quay; Vessel=A, B; Booking=007; Status=Cancelled; Other=x"
    fields, warned = order(cells, carry=["booking", "Vessel", "Status", "Terminal"])
    assert fields["notes"] == {
        "Booking": "007",
        "Vessel": "A, B",
        "Status": "Cancelled",
        "Terminal": "Quay",
    }
    assert fields["terminal"] == "Quay" and "marked 'Cancelled'" in warned
    with pytest.raises(tas.InputError, match="carry: no table has a column 'Vesel'"):
        order(cells, carry="Vesel")


def test_a_problems_own_orders_and_their_dicts_are_a_table(tmp_path):
    day = tas.example("haulier-small")
    day = day.replace(orders=[plain(order) | {"notes": {"Ref": "1"}} for order in day.orders])
    tas.write(day, tmp_path / "day.json")
    for rows in (day.orders, day.to_dict()["orders"]):
        assert tas.read(tmp_path / "day.json", orders=rows, strict=True) == day


def test_new_customers_come_with_their_coordinates(load):
    rows = [
        "A;40;Quay;I;Bakery;53,61;10",
        "B;40;Quay;E;BAKERY;;",
        "C;20;Pier;I;Mill;53°31.8'N;10 E",
    ]
    text = "\n".join(["Box;Size;Terminal;I/E;Customer;Lat;Lon", *rows])
    problem, warned = load(SITE, orders=text, defaults={"handling_min": 25})
    assert plain(problem.sites[2:]) == [
        {"name": "Bakery", "handling_min": 25, "latitude": 53.61, "longitude": 10}
    ]
    assert (problem.orders[0].destination, problem.orders[1].origin) == ("Bakery", "Bakery")
    assert problem.distance_km[1][5] == pytest.approx(0.1 * 111.195 * 1.3, abs=0.01)
    assert problem.distance_km[0][1] == 10 and "10 distances estimated as 1.3 times" in warned


def test_the_mornings_orders_keep_their_customers_for_noon(load):
    head, rows = (
        "Box,Size,Terminal,I/E,Customer,Lat,Lon\n",
        ["A,40,Quay,I,Bakery,,", "B,40,Quay,I,,,"],
    )
    morning = head + "\n".join([*rows, "C,40,Quay,E,BAKERY,53.6,10"])
    problem, warned = load(SITE, orders=head + rows[1], sites=morning)
    assert [(site.name, site.latitude) for site in problem.sites[2:]] == [("Bakery", 53.6)]
    assert len(warned.splitlines()) == 1
    with pytest.raises(tas.InputError, match="'Bakery' is repeated from row 2"):
        load(SITE, sites=morning + "\nD,40,Quay,E,Bakery,54,10")


def test_a_total_under_a_list_of_from_and_to(load):
    assert load(SITE, orders="Box,Size,From,To\nA,20,Quay,\nB,20,,Quay\nTotal,40,,")[0].boxes == 2


def test_a_zone_for_all_rows_leaves_the_sites_own_times_alone(load, tmp_path):
    tas.write(site := tas.Problem(**SITE, time_zone="Europe/Berlin"), tmp_path / "site.xlsx")
    orders, zone = "Box,Size,To,Due\nA,20,Quay,12:00", {"time_zone": "UTC"}
    problem, _ = load(tmp_path / "site.xlsx", orders=orders, defaults=zone)
    assert (problem.orders[0].due, problem.terminals) == (780, site.terminals)


def test_sites_and_a_list_of_distances(load):
    sites = (
        "Customers\nName,Handling,Opens,Closes,Other names\nShop,15,22:00,04:00,S1\nmill,,,16:00,"
    )
    roads = [
        f"{name},S1,7,{n + 9}" for n, name in enumerate(("Yard", "Quay", "Pier", "Mill", "Stack"))
    ]
    roads = "\n".join(
        ["From,To,km,Minutes", *roads, "Shop,Home,8,", "Elsewhere,Home,1,1", "Total,,44,"]
    )
    problem, warned = load(SITE, sites=sites, distances=roads, orders="Box,Size,To\nA,20,s1")
    assert [(s.name, s.handling_min, s.opens, s.closes) for s in problem.sites] == [
        ("Mill", 10, None, 960),
        ("Stack", 10, None, None),
        ("Shop", 15, 1320, 1680),
    ]
    assert (problem.distance_km[5], problem.distance_km[0]) == (
        (8, 7, 7, 7, 7, 0),
        (0, 10, 20, 30, 40, 7),
    )
    assert (problem.travel_min[5], problem.travel_min[0][1], warned) == (
        (9, 10, 11, 12, 13, 0),
        10,
        "",
    )
    with pytest.raises(tas.InputError, match="latitude and longitude of 'Shop'"):
        load(SITE, sites=sites)
    with pytest.raises(tas.InputError, match=r"row 10.*row 2 gives 7 for this road"):
        load(SITE, sites=sites, distances=f"{roads}\nHome,Shop,9,")


def test_who_is_working_today(load):
    rows = [
        "AB-1;Day;06:00-15:00;;;Ann",
        "AB-2;careful;18:00-03:00;no;;Bo",
        "AB-3;;;yes;no;",
        "DAY;;;;;",
    ]
    text = "\n".join(["Plate;Group;Shift;ADR;Working;Driver", *rows, "Total;;;;;"])
    problem, warned = load(SITE, trucks=text)
    assert warned == "" and plain(problem.fleet.groups) == [
        GROUPS[0]
        | {"name": "AB-1", "trucks": 1, "starts_from": 360, "back_by": 900, "tags": ["day"]},
        GROUPS[1] | {"name": "AB-2", "starts_from": 1080, "back_by": 1620, "tags": ["careful"]},
        {"name": "AB-3", "trucks": 0, "tags": ["hazmat"]},
        GROUPS[0],
    ]
    assert load(SITE, trucks="Group,Count\nday,2")[0].fleet.size == 2
    assert load(SITE, trucks=[])[0].fleet.size == 0
    assert load(trucks="\n".join(["Trucks today", "Truck", *"123456"]))[0].fleet.size == 6
    assert "did you mean 'careful'" in load(SITE, trucks="Truck\ncarefull")[1]


def test_units_currencies_and_footers_in_a_list_of_trucks(load):
    head = "Truck;Payload (t);Cost per hour;Range (miles);Fuel, empty (l/100 km)"
    text = f"{head}\n#1;24.125;32,50 €;100;30\nPrinted: 2 March\n---"
    (truck,) = load(trucks=text, strict=True)[0].fleet.groups
    assert (truck.name, truck.payload_t, truck.cost_per_h) == ("#1", 24.125, 32.5)
    assert (truck.max_km, truck.fuel_empty_l_per_km) == (160.9344, 0.3)


def test_a_column_that_is_ignored_in_the_orders_still_names_the_sites(load):
    orders, sites = "Box,Size,Terminal,I/E,Customer\nA,20,Quay,I,Mill", "Customer,Handling\nMill,3"
    problem, _ = load(SITE, orders=orders, sites=sites, columns={"Customer": "ignore"})
    assert (problem.orders[0].destination, problem.sites[0].handling_min) == (None, 3)


def test_a_filter_for_the_orders_leaves_the_trucks_alone(load):
    trucks, orders = "Truck,Status\nA,Ready\nB,Workshop", "Box,Size,To,Status\nA,20,Quay,Open"
    problem, warned = load(trucks=trucks, orders=orders, where="Status=Open")
    assert problem.fleet.size == 2 and "1 row (3) marked 'Workshop'" in warned
    assert load(trucks=trucks, orders=orders, where="Status!=Workshop")[0].fleet.size == 1


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_a_site_remembers_how_its_files_are_read(tmp_path, monkeypatch, ending):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "site.json", SITE | {"distance_km": None})
    rows = ["Ours,Terminal,Due,State,Ship", "A,QY,03/04/2026 10:00,Open,Aurora", "B,QY,,Off,"]
    (tmp_path / "day.csv").write_text("\n".join(rows))
    flags = "--columns Ours=id --set size=20 --alias QY=Quay --where State=Open --carry Ship"
    day = ["--orders", "day.csv", "--date", "2026-03-20", "--generations", "1"]
    flags = [*flags.split(), "--date-order", "dmy", "--remember", f"mine.{ending}"]
    assert main(["solve", "site.json", *day, *flags]) == 0
    with pytest.warns(tas.InputWarning, match="estimated"):
        problem = tas.read(f"mine.{ending}", orders="day.csv", date="2026-04-03")
    assert plain(problem.orders) == [
        {"id": "A", "terminal": "Quay", "size": 20, "due": 600, "notes": {"Ship": "Aurora"}}
    ]
    assert main(["solve", f"mine.{ending}", *day, "--remember", f"mine.{ending}"]) == 2


def test_todays_flags_win_and_a_lost_filter_warns(load):
    tables = {"columns": {"Ours": "id"}, "where": ["State=Open"], "defaults": {"size": "20"}}
    site, text = SITE | {"tables": tables}, "Ours,Theirs,To,State\nA,B,Quay,New"
    keywords = {"columns": {"Theirs": "id"}, "where": "State=New", "defaults": {"size": 40}}
    assert [(o.id, o.size) for o in load(site, orders=text, **keywords)[0].orders] == [("B", 40)]
    assert "its row filter is not applied" in load(site, orders="Box,To\nA,Quay")[1]
    with pytest.raises(tas.InputError, match=r"tables\.columns: 'idd' is not one of"):
        load(SITE | {"tables": {"columns": {"Ours": "idd"}}}, orders=text)


def span(start, end):
    return None if start is None else f"{clock(start)[:5]}-{clock(end)[:5]}"


def dated(minutes):
    return (
        None if minutes is None else f"{2 + int(minutes // 1440):02}.03.2026 {clock(minutes)[:5]}"
    )


def order_row(order, gates):
    """A box to or from a terminal has a direction. Any other has a From and a To."""
    row = {"Container No.": order.id, "Size/Type": {20: "22G1", 40: "40HC", 45: "L5G1"}[order.size]}
    via, weights, slots = order.via, [order.weight_t], [order.collect_slot, order.drop_slot]
    ends, collects = [order.origin, order.destination], order.origin in gates
    if not collects:
        ends.reverse()
        slots.reverse()
    if (order.collect_type, order.drop_type) == ("collect", "drop"):
        row |= {"From": order.origin or "Depot", "To": order.destination or "Depot"}
        row |= {"Via": via and via.site, "Via weight (t)": via and via.weight_t}
    else:
        row |= {"Terminal": ends[0], "I/E": "I" if collects else "E"}
        row |= {"Customer": via.site if via else ends[1], "Live/Drop": "Live" if via else "Drop"}
        row["Full/Empty"] = "Empty" if order.drop_type == "empty" and not via else "Full"
        if via:
            weights = [order.weight_t, via.weight_t][:: 1 if collects else -1]
            row |= {"Empty depot": ends[1] or "Depot", "Tare (kg)": round(weights[1] * 1000)}
    for header, slot in zip(("Terminal appointment", "Return appointment"), slots, strict=True):
        row[header] = slot and f"{dated(slot.start)} - {clock(slot.end)[:5]}"
    return row | {
        "Gross weight (kg)": round(weights[0] * 1000),
        "Live (min)": via and via.minutes,
        "Appointment": via and span(via.earliest, via.latest),
        "Available": dated(order.ready),
        "LFD" if collects else "Collect by": dated(order.collect_by),
        "ERD" if ends[0] in gates and not collects else "Deliver from": dated(order.deliver_from),
        "Cut-off": dated(order.due),
        "Hazardous": "Yes" if order.needs else "No",
        "Subcontractor rate": order.skip_cost,
        "Collect type": None,  # so that a row with no direction is given no type
    }


def kept_tables(day):
    """The day as the lists that a dispatcher would keep, by their flags."""
    gates, names = {gate.name for gate in day.terminals}, [place.name for place in day.places]
    return {
        "orders": [order_row(order, gates) for order in day.orders],
        "periods": [
            {"Terminal": gate.name, "Slot": span(p.start, p.end), "Quota": p.quota}
            | {kind.title(): quota for kind, quota in p.quota_by_type.items()}
            for gate in day.terminals
            for p in gate.periods
        ],
        "trucks": [
            {
                "Group": group.name,
                "Count": group.trucks,
                "Shift": span(group.starts_from, group.back_by),
            }
            | {
                k: v
                for k, v in plain(group).items()
                if k not in ("name", "trucks", "starts_from", "back_by", "tags")
            }
            | {"Hazmat": "yes" if group.tags else None}
            for group in day.fleet.groups
        ],
        "sites": [
            {
                "Customer": site.name,
                "Handling (min)": site.handling_min,
                "Opening hours": span(site.opens, site.closes),
            }
            for site in day.sites
        ],
        "distances": [
            {"From": start, "To": end, "km": day.distance_km[a][b], "Minutes": day.travel_min[a][b]}
            for a, start in enumerate(names)
            for b, end in enumerate(names)
            if a != b
        ],
    }


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    """haulier-small as CSV files, beside a site that has only its yard, prices and gates."""
    day, folder = tas.example("haulier-small"), tmp_path_factory.mktemp("kept")
    bare = day.to_dict() | {"sites": [], "orders": [], "travel_min": None}
    places = range(1 + len(day.terminals))
    bare["distance_km"] = [[int(a != b) for b in places] for a in places]
    bare["fleet"] |= {"groups": [], "trucks": 1}
    bare["terminals"] = [gate | {"periods": []} for gate in bare["terminals"]]
    tas.write(tas.Problem(**bare), folder / "site.xlsx")
    tas.write(day, folder / "whole.xlsx")
    for name, rows in kept_tables(day).items():
        with open(folder / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
            writer.writeheader()
            writer.writerows(rows)
    return folder


def read_kept(site, folder, ending):
    names = ("orders", "periods", "trucks", "sites", "distances")
    return tas.read(site, strict=True, **{name: folder / f"{name}.{ending}" for name in names})


def test_a_hauliers_own_tables_are_the_same_day(kept):
    assert read_kept(kept / "site.xlsx", kept, "csv") == tas.example("haulier-small")


def test_also_after_libreoffice_saves_them_again(kept):
    if not programs.soffice():
        pytest.skip("LibreOffice is not installed; `make programs` installs it where it can")
    office = [programs.soffice(), f"-env:UserInstallation={(kept / 'profile').as_uri()}"]
    day, again = tas.example("haulier-small"), kept / "again"

    def convert(ending, *files):
        command = [*office, "--headless", "--convert-to", ending, "--outdir", again, *files]
        subprocess.run(command, check=True, capture_output=True, timeout=300)

    # The filter turns on the detection of times and dates, as Excel has it.
    convert("xlsx", "--infilter=CSV:44,34,76,1,,1033,false,true", *kept.glob("*.csv"))
    assert read_kept(kept / "site.xlsx", again, "xlsx") == day
    for ending in ("xls", "ods", "xlsx"):
        convert(ending, kept / "whole.xlsx", *[again / "orders.xlsx"] * (ending != "xlsx"))
        assert tas.read(again / f"whole.{ending}", strict=True) == day
        assert tas.read(kept / "whole.xlsx", orders=again / f"orders.{ending}", strict=True) == day
