"""The tables that portals save as .xls: a web page, a web archive, or Excel 2003's XML."""

import datetime as dt
import email
import re
from html.parser import HTMLParser

from tas.io.tables.sheet import Budget, Sheet, shown, span_of
from tas.model import limits
from tas.model.errors import InputError

_MARKUP = re.compile(r"\s*<[a-z!?]", re.I)
_CHARSET = re.compile(rb"(?:charset|encoding) ?= ?[\"']?([\w-]+)", re.I)
_HIDDEN = re.compile(r"display: ?none", re.I)
_UNSEEN = ("script", "style", "comment", "select")
_STRUCK = ("s", "del", "strike")


def is_web_page(text: str) -> bool:
    return bool(_MARKUP.match(text) and re.search(r"<(html|(ss:)?table)\b", text, re.I))


def unpacked(data: bytes) -> bytes:
    """The pages in a web archive, or else the data as it is."""
    if not data.lstrip(b"\xef\xbb\xbf\r\n ").lower().startswith(b"mime-version:"):
        return data
    parts = email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf\r\n ")).walk()
    pages = (p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html")
    return b"".join(page for page in pages if isinstance(page, bytes))


def declared_encoding(data: bytes) -> str | None:
    """The code page that a page names, if its text is not UTF-8 and fits that page."""
    found = _CHARSET.search(data[:2000]) if data.lstrip().startswith(b"<") else None
    if found is None or data.decode("utf-8", "replace").encode() == data:
        return None
    name = found[1].decode().lower()
    name = {"iso-8859-1": "cp1252", "gb2312": "gb18030"}.get(name, name)  # as browsers take them
    try:
        data.decode(name)
    except (LookupError, ValueError):
        return None
    return name


def web_sheets(text: str) -> list[Sheet]:
    page = _Page()
    try:
        page.feed(text)
        page.close()
    except InputError:
        raise
    except (AssertionError, ValueError, OverflowError) as error:
        raise InputError(f"is not a readable web page: {str(error)[:60]!r}") from None
    if page.open_tables:
        raise InputError("is a web page that ends within a table; save it again, whole")
    if not any(sheet.rows for sheet in page.sheets):
        raise InputError("is a web page without a table; save the list as .csv or .xlsx")
    return page.sheets


class _Table:
    """A table that is being read. `covered` has the last row that a merged cell takes."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.number, self.at = sheet, 0, 0
        self.covered: dict[int, int] = {}
        self.text: list[str] | None = None
        self.kind, self.wide, self.struck_row = "", 1, False

    def start_row(self, how: dict[str, str]) -> None:
        self.end_cell()
        self.number, self.at = _number(how, "index", self.number + 1), 0
        self.struck_row = "line-through" in how.get("style", "")
        if how.get("hidden", "0") != "0" or _HIDDEN.search(how.get("style", "")):
            self.sheet.hidden_rows.add(self.number)

    def start_cell(self, how: dict[str, str]) -> None:
        self.end_cell()
        self.at = _number(how, "index", self.at + 1) - 1
        while self.covered.get(self.at, 0) >= max(self.number, 1):
            self.at += 1
        self.text, self.kind = [], ""
        self.wide = _number(how, "colspan", _number(how, "mergeacross", 0) + 1)
        down = _number(how, "rowspan", _number(how, "mergedown", 0) + 1)
        self.sheet.budget.spend(self.wide, self.number)
        columns = range(self.at, self.at + self.wide)
        if down > 1 or self.wide > 1:
            self.sheet.merged.append((range(self.number, self.number + down), columns))
            self.covered |= dict.fromkeys(columns, self.number + down - 1)
        if self.struck_row or "line-through" in how.get("style", ""):
            self.strike()

    def strike(self) -> None:
        self.sheet.struck[self.number].add(self.at)

    def end_cell(self) -> None:
        if self.text is not None:
            if text := re.sub(r"[ \t\r\n]+", " ", "".join(self.text)).strip():
                self.sheet.put(self.number, self.at, _typed(text, self.kind))
            self.text, self.at = None, self.at + self.wide


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self.open_tables: list[_Table] = []
        self._budget, self._name, self._unseen = Budget(), "", ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, how = tag.removeprefix("ss:"), {k.removeprefix("ss:"): v or "" for k, v in attrs}
        table = self.open_tables[-1] if self.open_tables else None
        if self._unseen or tag in _UNSEEN:
            self._unseen = self._unseen or tag
        elif tag == "worksheet":
            self._name = how.get("name", "")
        elif tag == "table":
            self.sheets.append(Sheet(self._name or f"table {len(self.sheets) + 1}", self._budget))
            self.open_tables.append(_Table(self.sheets[-1]))
        elif table and tag in ("tr", "row"):
            table.start_row(how)
        elif table and tag in ("td", "th", "cell"):
            table.start_cell(how)
        elif table and table.text is not None:
            if tag == "data":
                table.kind = how.get("type", "")
            elif tag in _STRUCK:
                table.strike()
            elif tag in ("br", "p", "div"):
                table.text.append(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if self._unseen:
            self._unseen = "" if tag == self._unseen else self._unseen
        elif self.open_tables and tag in ("td", "th", "cell", "table"):
            (self.open_tables.pop() if tag == "table" else self.open_tables[-1]).end_cell()

    def handle_data(self, data: str) -> None:
        if self.open_tables and not self._unseen and self.open_tables[-1].text is not None:
            self.open_tables[-1].text.append(data)

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))


def _number(attributes: dict[str, str], name: str, default: int) -> int:
    text = attributes.get(name, "").strip()
    return min(int(text[:20]), limits.MAX_NUMBER) or default if text.isdecimal() else default


def _typed(text: str, kind: str) -> object:
    """Only Excel's XML says what kind a value is."""
    if kind == "Number":
        return shown(float(text), None)
    if kind != "DateTime":
        return text
    moment = dt.datetime.fromisoformat(text)
    if moment.year > 1900:
        return moment
    return span_of((moment - dt.datetime(1899, 12, 31)).total_seconds())
