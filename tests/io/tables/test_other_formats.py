"""OpenDocument sheets, old Excel files, and what portals save as .xls."""

import random
import zipfile
from pathlib import Path

import pytest

import tas

FILES = Path(__file__).parent / "files"
HEAD = ("Container", "Terminal", "Size", "Cut-off")
PAGE = """<!DOCTYPE html><html><head><meta charset="gb2312"><style>td {}</style></head><body>
<table><tr><td>Menu<table><tr><th colspan=4>Today
<tr><th>箱号<th>Terminal<th>Size<th>Cut-<br>off
<tr><td>A&amp;B<td rowspan=3>Quay<td>20<td>&nbsp;09:00
<tr><td><b>007</b><script>x("<td>")</script><td>40<td>
<tr style="display:none"><td>C<td>40<td>
</table></table>"""
XML = """<?xml version="1.0"?><Workbook xmlns:ss="urn:x"><Worksheet ss:Name="Orders"><Table>
<Row><Cell><Data>Container</Data></Cell><Cell><Data>Terminal</Data></Cell>
<Cell><Data>Size</Data></Cell><Cell ss:Index="5"><Data>Cut-off</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">A&amp;B</Data></Cell><Cell ss:MergeDown="1"><Data>Quay</Data>
</Cell><Cell><Data ss:Type="Number">20</Data></Cell><Cell/>
<Cell><Data ss:Type="DateTime">1899-12-31T09:00:00.000</Data></Cell></Row>
<Row><Cell><Data>007</Data></Cell><Cell ss:Index="3"><Data>40</Data></Cell></Row>
</Table></Worksheet></Workbook>"""
ARCHIVE = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
ARCHIVE += f"Content-Type: text/html\n\n{PAGE}\n--b--\n"
BOXES = [("A&B", "Quay", 20, 540), ("007", "Quay", 40, None)]


def boxes(problem):
    return [(order.id, order.terminal, order.size, order.due) for order in problem.orders]


@pytest.mark.parametrize(("text", "encoding"), [(PAGE, "gbk"), (XML, "utf-16"), (ARCHIVE, "utf-8")])
def test_markup_saved_as_xls(load, tmp_path, text, encoding):
    (path := tmp_path / "list.xls").write_bytes(text.encode(encoding))
    assert boxes(load(orders=path, skip_hidden=True, strict=True)[0]) == BOXES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAGE[:-30], "ends within a table"),
        ("<html><p>Please log in", "without a table"),
        ("<table><tr><td colspan=999999999>x</table>", "past the limit"),
        (XML.replace("<Row>", '<Row ss:Index="9999999">'), "past the limit"),
    ],
)
def test_a_page_that_is_cut_short_or_too_large(load, tmp_path, text, cause):
    (path := tmp_path / "list.xls").write_text(text, "utf-8")
    with pytest.raises(tas.InputError, match=f"list.xls: .*{cause}"):
        load(orders=path)


def cell(text, attributes=""):
    return f"<table-cell {attributes}><p>{text}</p></table-cell>"


def ods(path, *rows):
    """Each row is its attributes and then its cells."""
    style = '<style name="off"><text-properties text-line-through-style="solid"/></style>'
    body = "".join(f"<table-row {how}>{''.join(cells)}</table-row>" for how, *cells in rows)
    head = f"<table-row>{''.join(map(cell, HEAD))}</table-row>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f'<a>{style}<table name="S">{head}{body}</table></a>')
    return path


def test_an_opendocument_sheet(load, tmp_path):
    nine = cell("9", 'value-type="time" time-value="PT09H00M00S"')
    path = ods(
        tmp_path / "list.ods",
        ("", cell("A&amp;B"), cell("Quay", 'number-rows-spanned="2"'), cell(20), nine),
        ("", cell("007", 'value="7"'), "<covered-table-cell/>", cell(40, 'value="40"')),
        ('visibility="filter"', cell("C"), cell("Quay"), cell(40)),
        ("", cell("D", 'style-name="off"'), cell("Quay"), cell(40)),
        ('number-rows-repeated="1048000"', '<table-cell number-columns-repeated="16384"/>'),
    )
    assert "2 rows (4, 5) hidden or struck out" in load(orders=path)[1]
    assert boxes(load(orders=path, skip_hidden=True)[0]) == BOXES


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (('number-rows-repeated="99999"', cell("x", 'number-columns-repeated="9999"')), "limit"),
        (("", cell("A"), cell("Quay"), cell(20), '<table-cell formula="of:=1"/>'), "calculated"),
    ],
)
def test_an_opendocument_sheet_that_is_refused(load, tmp_path, row, cause):
    with pytest.raises(tas.InputError, match=cause):
        load(orders=ods(tmp_path / "list.ods", row))


@pytest.mark.parametrize("name", ["legacy.xls", "calc.ods"])
@pytest.mark.filterwarnings("ignore::tas.InputWarning")
def test_damage_is_never_a_traceback(tmp_path, name):
    data, draw, refused = (FILES / name).read_bytes(), random.Random(1), 0
    for _ in range(40):
        at = draw.randrange(len(data))
        spoilt = data[:at] + draw.choice([b"", draw.randbytes(8) + data[at + 8 :]])
        (tmp_path / name).write_bytes(spoilt)
        try:
            tas.read(FILES / "site.json", orders=tmp_path / name, date="2026-03-09")
        except tas.InputError as error:
            refused += name in str(error)
    assert refused > 10
