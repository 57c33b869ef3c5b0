"""What an .xlsx file says about its cells beside their values, which calamine does not tell."""

import posixpath
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from tas.io.tables.cells import UNCALCULATED
from tas.io.tables.sheet import telling

_TRUE = ("1", "true")
_DATE_AND_TIME = {"22": "m/d/yy h:mm"}  # the built-in format that shows both


class Style(NamedTuple):
    """`format` is kept only if it pads with zeros or shows the hour."""

    format: str = ""
    struck: bool = False


@dataclass
class Markup:
    """One sheet. Rows count from 1 and columns from 0. `unreadable` cells hold no value."""

    height: int = 0
    width: int = 0
    hidden: set[int] = field(default_factory=set)
    struck: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    unreadable: dict[tuple[int, int], object] = field(default_factory=dict)


def markups(archive: ZipFile) -> Iterator[tuple[str, Markup]]:
    """Each worksheet's name and markup."""
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def part(path: str) -> IO[bytes]:
        return archive.open(parts[posixpath.join("/xl", path).lstrip("/").lower()])

    book = parse(part("workbook.xml")).getroot()
    links = {link.get("Id"): link for link in parse(part("_rels/workbook.xml.rels")).getroot()}
    styles = _styles(parse(part("styles.xml")).getroot()) if "xl/styles.xml" in parts else {}
    pending = any(tag.get("fullCalcOnLoad") in _TRUE for tag in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = links.get(next(value for key, value in sheet.items() if key.endswith("}id")))
        if link is not None and link.attrib["Type"].endswith("/worksheet"):
            yield sheet.attrib["name"], _markup(part(link.attrib["Target"]), styles, pending)


def _styles(root: Element) -> dict[str, Style]:
    codes = _DATE_AND_TIME | {
        tag.get("numFmtId", ""): tag.get("formatCode", "")
        for tag in root.iterfind("{*}numFmts/{*}numFmt")
    }
    struck = {
        str(at)
        for at, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(tag.get("val", "1") in _TRUE for tag in font.iterfind("{*}strike"))
    }
    styles = {}
    for at, tag in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        code = codes.get(tag.get("numFmtId", ""), "")
        styles[str(at)] = Style(telling(code), tag.get("fontId") in struck)
    return styles


def _markup(source: IO[bytes], styles: dict[str, Style], pending: bool) -> Markup:
    """A workbook that is `pending` asks to be calculated when opened, and has 0 until then."""
    markup, number, unstyled = Markup(), 0, Style()
    for _, row in iterparse(source):
        if row.tag.rpartition("}")[2] != "row":
            continue
        space, at = row.tag.removesuffix("row"), -1
        number = int(row.get("r", number + 1))
        if row.get("hidden") in _TRUE or float(row.get("ht", 1)) == 0:
            markup.hidden.add(number)
        for cell in row:
            at = _column(cell.attrib["r"]) if "r" in cell.attrib else at + 1
            if len(cell) == 0:
                continue
            markup.height, markup.width = max(markup.height, number), max(markup.width, at + 1)
            style = styles.get(cell.get("s", "0"), unstyled)
            if style.format:
                markup.formats[number, at] = style.format
            if style.struck:
                markup.struck[number].add(at)
            if cell.get("t") == "e":
                markup.unreadable[number, at] = cell.findtext(f"{space}v") or "#VALUE!"
            elif cell.find(f"{space}f") is not None:
                saved = cell.findtext(f"{space}v")
                if (pending and saved == "0") or not (saved or cell.get("t") == "str"):
                    markup.unreadable[number, at] = UNCALCULATED
        row.clear()
    return markup


def _column(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
