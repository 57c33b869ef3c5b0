import pytest

import tas
from cases import save, terminal, tiny_values

NAMES = [
    ("cp1252", "Südhafen", "Île Verte"),
    ("cp1252", "São João", "Køge – Kaj €"),
    ("cp1252", "Pöttöä", "Größe"),
    ("cp1250", "Łódź", "Świnoujście"),
    ("gbk", "洋山港", "外高桥码头"),
    ("gbk", "上海", "宁波"),
    ("gbk", "盐田", "蛇口"),
    ("gbk", "梅山", "元"),
    ("cp1250", "Gdańsk", "Pier"),
    ("cp1252", "Quai à conteneurs", "N° 4 – €"),
    ("gbk", "T1码头", "Pier"),
    ("big5", "高雄港", "基隆貨櫃碼頭"),
    ("cp1251", "Новороссийск", "Восточный порт"),
    ("cp932", "東京ターミナル", "横浜"),
    ("cp949", "부산신항", "인천"),
    ("cp1253", "Πειραιάς", "Θεσσαλονίκη"),
]


def day(first, second):
    orders = [
        {"id": "A", "terminal": first, "size": 20},
        {"id": "B", "terminal": second, "size": 40},
    ]
    return tiny_values(terminals=[terminal(first), terminal(second)], orders=orders)


@pytest.mark.parametrize(("encoding", "first", "second"), NAMES)
def test_json_reads_right_or_says_that_it_is_ambiguous(tmp_path, encoding, first, second):
    clean = tas.Problem(**day(first, second))
    path = save(tmp_path / "day.json", day(first, second), encoding)
    assert tas.read(path, encoding=encoding) == clean
    if first in ("부산신항", "Gdańsk", "梅山"):
        with pytest.raises(tas.InputError, match=r"ambiguous.*--encoding"):
            tas.read(path)
    else:
        assert tas.read(path) == clean


@pytest.mark.parametrize(("encoding", "first", "second"), NAMES)
def test_the_sites_names_settle_a_tables_code_page(tmp_path, encoding, first, second):
    site, table = save(tmp_path / "day.json", day(first, second)), tmp_path / "orders.csv"
    table.write_text(f"id;terminal;size\nA;{first};20\nB;{second};40", encoding=encoding)
    assert tas.read(site, orders=table, strict=True) == tas.read(site)


def test_a_rival_western_reading_is_named(tmp_path):
    with pytest.warns(tas.InputWarning, match="'Pøerov' as cp1252, though it could be 'Přerov'"):
        tas.read(save(tmp_path / "day.json", day("Přerov", "Pier"), "cp1250"))


@pytest.mark.parametrize(
    "names",
    [
        "A Coruña",
        "LOGROÑO;Cádiz;Camión Nº 3;Cigüeña;Ibáñez;1ª entrega",
        "Müller",
        "Lübeck;Größe;Straße 5;ÜBERSEE;Kühlgut -18 °C;25 m³;120 €",
        "Liège;Besançon;Île Verte;Quai à conteneurs;Châteauroux;Citroën",
        "São João;Leixões;Køge;Næstved;Århus;Città",
    ],
)
def test_a_western_file_gives_no_warning(tmp_path, names):
    site, table = save(tmp_path / "day.json", day("Quay", "Pier")), tmp_path / "orders.csv"
    rows = [f"{name};Quay;20" for name in names.split(";")]
    table.write_text("\n".join(["id;terminal;size", *rows]), encoding="cp1252")
    assert [o.id for o in tas.read(site, orders=table, strict=True).orders] == names.split(";")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(("cp949", name) for name in ("광양", "부산")),
        *(("cp1250", name) for name in ("Děčín", "Plzeň", "Ploče", "Brăila", "Dębica", "Poznań")),
        *(("cp1257", name) for name in ("Rīga", "Liepāja", "Rēzekne", "Klaipėda")),
    ],
)
def test_a_guess_that_could_be_wrong_is_a_warning(tmp_path, encoding, name):
    site, table = save(tmp_path / "day.json", day("Quay", "Pier")), tmp_path / "orders.csv"
    table.write_text(f"id,terminal,size\n{name},Quay,20", encoding=encoding)
    with pytest.warns(tas.InputWarning, match="--encoding"):
        tas.read(site, orders=table)
    assert tas.read(site, orders=table, encoding=encoding, strict=True).orders[0].id == name


@pytest.mark.parametrize("encoding", ["gbk", "utf-16-le"])
def test_a_chinese_export(tmp_path, encoding):
    site, table = save(tmp_path / "day.json", day("Quay", "Pier")), tmp_path / "orders.csv"
    table.write_text("出口清单\n箱号,码头,箱型,毛重（公斤）\n沪A,Quay,40HQ,8000", encoding=encoding)
    (order,) = tas.read(site, orders=table).orders
    assert (order.id, order.size, order.weight_t) == ("沪A", 40, 8)


def test_damaged_utf8_is_not_read_as_a_code_page(tmp_path):
    path = save(tmp_path / "day.json", day("Südhafen", "Île Verte"))
    path.write_bytes(path.read_bytes().replace(b'"B"', b'"\xe9"'))
    with pytest.raises(tas.InputError, match="line 1 is not utf-8"):
        tas.read(path)
    with pytest.raises(tas.InputError, match="'morse' is not an encoding"):
        tas.read(path, encoding="morse")
