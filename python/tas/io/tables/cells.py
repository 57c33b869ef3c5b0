"""The text, numbers and sizes in a table's cells. A reader raises ValueError with the cause."""

import datetime as dt
import json
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain

from tas.model import limits
from tas.model.text import printable, quote, suggestion

_NOTHING = frozenset(("", "-", "--", "–", "—", "n/a", "n.a.", "n.a", "na", "none", "null", "nan"))
_INVISIBLE = "\u200b\u200e\u200f\ufeff"
_BLANK = " \t\r\n\xa0\u2007\u2009\u202f\u3000" + _INVISIBLE
# In any language: #SPILL!, #¿NOMBRE?, #N/A, #NV. Then a column that is too narrow, and LibreOffice.
_SHEET_ERROR = re.compile(
    r"#(?:[¡¿]?[^\W\d][\w ./]*[!?]|[^\W\d]/[^\W\d]|NV|NB|ND|YOK|HIÁNYZIK|[A-ZÍ]+(?:_[A-Z]+)+)"
    r"|#{3,}|(?:Err|Fehler):\d{3}"
)
# Text that a spreadsheet takes from a CSV file as it stands.
_INERT = re.compile(r"[1-9][0-9]{0,10}|[^\W\d_].*")
_LOOKS_TYPED = re.compile(
    r"true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]*\d+.*", re.I
)
_ESCAPE = re.compile(r"\\(?:x([0-9a-f]{2})|u([0-9a-f]{4})|([\\nrt]))")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.I)
_DEGREES = re.compile(
    r"([-+NSEW])? ?(\d+(?:\.\d*)?(?:E-\d+)?)"
    r"(?: ?° ?(?:(\d+(?:\.\d*)?) ?['′] ?(?:(\d+(?:\.\d*)?) ?(?:\"|′′|''))?)?)? ?([NSEW])?"
)
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+(?:%s\d*)?"

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_YES = frozenset(("y", "yes", "true", "1", "x", "j", "ja", "si", "sí", "s", "oui", "是", "✓", "✔"))
_NO = frozenset(("n", "no", "false", "0", "nein", "non", "否", "无"))

_LENGTHS = {"1": 10, "2": 20, "3": 30, "4": 40, "9": 45, "L": 45, "M": 48, "P": 53}
_SIZE_IN_FEET = re.compile(
    r"(?:1 ?X ?)?(\d\d)(?:[.,]0+)? ?-?(?:(?:'+|FT\.?|FEET|FOOT|尺|英尺) ?-?.*|[A-Z][A-Z /-]*)?"
)
_ISO_CODE = re.compile(r"[1-9A-P][0-9C-FL-P][0-9ABGHKNPRSTUVW][0-9A-Z]")
# Trade names that have the form of an ISO code, but start with the length in feet.
_TRADE_NAME = re.compile(r"(45|48|53)(?!G.|VH|B[UK]|SN|R[CEST]|H[IR]|U[PT]|P[CFLS]|T[DGN])[A-Z]{2}")


class _Uncalculated:
    def __str__(self) -> str:
        return "a formula without a value"


UNCALCULATED = _Uncalculated()


def require_calculated(cell: object) -> None:
    if cell is UNCALCULATED:
        raise ValueError(
            "is a formula that was never calculated; "
            "open the workbook in a spreadsheet, recalculate it and save it"
        )


def tidy(cell: object) -> object:
    """The cell without stray spaces, or None if it says nothing."""
    if isinstance(cell, str):
        text = cell.strip(_BLANK)
        return None if len(text) < 5 and text.lower() in _NOTHING else text
    return None if isinstance(cell, float) and math.isnan(cell) else cell


def fold(text: str) -> str:
    """A name without its case and spaces."""
    return re.sub(f"[\\s{_INVISIBLE}]", "", unicodedata.normalize("NFKC", text).casefold())


def guard(text: str, *, typed: bool = False) -> str:
    """Text that a spreadsheet will neither run nor convert, and that `label` reads back.

    Where it must, this adds an apostrophe and spells out control characters. A workbook's cell
    is `typed` as text, so it needs that less often than a CSV file's.
    """
    safe = tidy(text) == text and text.isprintable() and not _SHEET_ERROR.fullmatch(text)
    if typed:  # the writer takes <r> for markup of its own, and some readers drop x005F_
        safe = safe and not text.startswith(("'", "<r>")) and "x005F_" not in text
    else:  # some spreadsheets start a new cell at a semicolon
        safe = safe and bool(_INERT.fullmatch(text)) and ";" not in text
        safe = safe and not _LOOKS_TYPED.fullmatch(text)
    if safe:
        return text
    text = printable(text.replace("\\", "\\\\")).replace(";", r"\x3b")
    text = text.replace("x005F_", r"x005F\x5f").replace("\ufffe", r"\ufffe")
    text = text.replace("\uffff", r"\uffff")
    if text and text[-1] in _BLANK:
        text = f"{text[:-1]}\\u{ord(text[-1]):04x}"
    return f"'{text}"


def unguard(text: str) -> str:
    """The text that `guard` was given."""

    def character(escape: re.Match[str]) -> str:
        code = escape[1] or escape[2]
        return chr(int(code, 16)) if code else "\\\n\r\t"["\\nrt".index(escape[3])]

    if not text.startswith("'"):
        return text
    bare = _ESCAPE.sub(character, text[1:])
    return bare if text in (guard(bare), guard(bare, typed=True)) else text


def label(cell: object) -> str:
    """An id or a name."""
    require_calculated(cell)
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise ValueError(
            f"{quote(cell)} is not a name; format the column as text and type it again"
        )
    text = str(cell)
    if _SHEET_ERROR.fullmatch(text):
        raise ValueError(f"{quote(text)} is a spreadsheet's error, not a name")
    text = unguard(text)
    if len(text) > limits.MAX_TEXT:
        raise ValueError(f"{quote(text)} is longer than {limits.MAX_TEXT:,} characters")
    return text


def _loose(text: str) -> set[str]:
    """A name without accents or punctuation, and with ü also as ue."""
    folded = fold(text)
    forms = (folded.translate(_LETTERS), folded.translate(_SPELT_OUT).translate(_LETTERS))
    marks = r"(?<!\d)[\W_]|[\W_](?!\d)"  # but 1-11 and 11-1 stay apart
    return {re.sub(marks, "", unicodedata.normalize("NFKD", form)) for form in forms} - {""}


class Names:
    """Finds known names, however they are cased and spaced.

    With `aliases`, which lead from other names to known ones, accents and punctuation do not
    matter either.
    """

    def __init__(
        self, kind: str, names: Iterable[str], aliases: Mapping[str, str] | None = None
    ) -> None:
        self.kind, self.aliases = kind, aliases
        self.names = dict.fromkeys(names)
        self._keys: dict[tuple[int, str], list[str]] = {}
        self._hints: dict[str, str] = {}

    def add(self, name: str) -> None:
        self.names[name] = None
        if self._keys:
            self._index(name, name)

    def add_alias(self, alias: str, name: str) -> None:
        self.aliases = {**(self.aliases or {}), alias: name}
        if self._keys:
            self._index(alias, name)

    def _forms(self, text: str) -> list[list[tuple[int, str]]]:
        loose = [] if self.aliases is None else [(1, form) for form in sorted(_loose(text))]
        return [[(0, fold(text))], loose]

    def _index(self, spelling: str, name: str) -> None:
        for key in chain(*self._forms(spelling)):
            self._keys.setdefault(key, []).append(name)

    def near(self, text: str) -> list[str]:
        if text in self.names:
            return [text]
        if self.aliases and text in self.aliases:
            return [self.aliases[text]]
        if not self._keys:
            for name in self.names:
                self._index(name, name)
            for alias, name in (self.aliases or {}).items():
                self._index(alias, name)
        for keys in self._forms(text):
            if found := dict.fromkeys(name for key in keys for name in self._keys.get(key, ())):
                return list(found)
        return []

    def knows(self, cell: object) -> bool:
        return isinstance(cell, str | int) and bool(self.near(unguard(str(cell)[:2000])))

    def __call__(self, cell: object, kind: str = "") -> str:
        text = label(cell)
        found = self.near(text)
        if len(found) == 1:
            return found[0]
        if found:
            raise ValueError(f"{quote(text)} could be {' or '.join(map(quote, found))}")
        if text not in self._hints and len(self._hints) < 200:
            listed = f"; the site has {', '.join(map(quote, self.names))}"
            short = 0 < len(self.names) <= 10
            self._hints[text] = suggestion(text, self.names) or (listed if short else "")
        raise ValueError(f"unknown {kind or self.kind} {quote(text)}{self._hints.get(text, '')}")


def text_of(cell: object) -> str:
    """Any cell as a note shows it."""
    require_calculated(cell)
    if isinstance(cell, dt.datetime | dt.time):
        return str(cell).removesuffix(" 00:00:00").removesuffix(":00")
    text = unguard(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell))
    return text if len(text) <= limits.MAX_TEXT else text[: limits.MAX_TEXT - 3] + "..."


def fits(parse: Callable[[object], object], cell: object) -> bool:
    try:
        parse(cell)
    except ValueError:
        return False
    return True


def yes(cell: object) -> bool:
    if (word := fold(str(cell)).removesuffix(".0")) not in _YES | _NO:
        raise ValueError(f"{quote(cell)} is not yes or no")
    return word in _YES


def labels(cell: object) -> list[str]:
    """Names between commas or semicolons, or as a JSON list where they hold such marks."""
    text = cell if isinstance(cell, str) and cell.startswith("[") else label(cell)
    if not text.startswith("["):
        return [name for part in re.split("[,;|\n，、]", text) if (name := part.strip())]
    try:
        names = json.loads(text)
    except (ValueError, RecursionError):
        names = [None]
    if not all(isinstance(name, str) for name in names):
        raise ValueError(f"{quote(cell)} is not a list of names, such as: hazmat, reefer")
    return list(names)


def listed(names: Sequence[str]) -> str:
    """The cell that `labels` reads back."""
    text = ", ".join(names)
    simple = not text.startswith("[") and len(text) <= limits.MAX_TEXT
    if simple and guard(text, typed=True) == text and labels(text) == list(names):
        return text
    return json.dumps(list(names)).replace("x005F_", r"x005F\u005f")


def degrees(cell: object, most: int) -> float:
    """A latitude or a longitude: 53.55, 53,55, 74.1 W or 53°33'00"N."""
    text = unicodedata.normalize("NFKC", str(cell)).upper().replace("−", "-").replace(",", ".")
    found = None if isinstance(cell, bool) else _DEGREES.fullmatch(text.lstrip("'"))
    if found:
        value = sum(float(found[at] or 0) / 60 ** (at - 2) for at in (2, 3, 4))
    if not found or value > most:
        raise ValueError(f"{quote(cell)} is not in degrees from -{most} to {most}, such as 53.55")
    return -value if {found[1], found[5]} & {"-", "S", "W"} else value


def _readings(text: str) -> dict[str, float]:
    """The number under each decimal mark that makes sense of it."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    found = {}
    for mark, groups in ((".", "[, '’]"), (",", "[. '’]")):
        grouped = re.fullmatch(_GROUPED % (groups, re.escape(mark)), text)
        if grouped or not re.search(groups, text):
            bare = re.sub(groups, "", text).replace(",", ".")
            if _PLAIN_NUMBER.fullmatch(bare):
                found[mark] = float(bare)
    return found


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The decimal mark that a column shows, if it shows just one."""
    readings = map(_readings, {cell for cell in cells if isinstance(cell, str)})
    marks = {mark for found in readings if len(found) == 1 for mark in found}
    return marks.pop() if len(marks) == 1 else None


def number(
    cell: object, mark: str | None = None, likely: Callable[[float], bool] = math.isfinite
) -> float:
    """An amount. "1,234" is settled by which reading is `likely`, then by the column's `mark`."""
    require_calculated(cell)
    if isinstance(cell, str):
        readings = _readings(cell)
        if len(set(readings.values())) > 1:
            readings = {m: value for m, value in readings.items() if likely(value)} or readings
        if len(set(readings.values())) > 1 and mark is None:
            either = " or ".join(f"{value:g}" for value in sorted(readings.values()))
            raise ValueError(f"{quote(cell)} could be {either}; leave out the thousands separator")
        value = readings.get(mark or "", next(iter(readings.values()), None))
    else:
        value = cell if isinstance(cell, int | float) and not isinstance(cell, bool) else None
    if value is None:
        raise ValueError(f"{quote(cell)} is not a number")
    if value < 0:
        raise ValueError(f"{quote(cell)} must not be negative")
    if value > limits.MAX_NUMBER:
        raise ValueError(f"{quote(cell)} is past the limit of {limits.MAX_NUMBER:,}")
    return float(value)


def whole(cell: object, mark: str | None = None, most: int = limits.MAX_NUMBER) -> int:
    value = number(cell, mark, float.is_integer)
    if not value.is_integer():
        raise ValueError(f"{quote(cell)} is not a whole number")
    if value > most:
        raise ValueError(f"{quote(cell)} is past the limit of {most:,}")
    return int(value)


def size(cell: object) -> int:
    """20, 40 or 45, from feet (40', 40HC) or an ISO 6346 code (45G1), which starts with length."""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    text = re.sub('[’‘′´`"”]', "'", text)
    text = unicodedata.normalize("NFKC", text).upper().removeprefix("'")
    text = re.sub(r"^(\d{4})[.,]0+$", r"\1", text)
    feet: int | None
    text = re.sub(r"^([A-Z]{2}) ?(20|40|45)'?$", r"\2 \1", text)  # HC40
    if _ISO_CODE.fullmatch(text) and not _TRADE_NAME.fullmatch(text):
        feet = _LENGTHS.get(text[0])
    elif found := _SIZE_IN_FEET.fullmatch(text):
        feet = int(found[1])
    else:
        raise ValueError(f"{quote(cell)} is not a size; write 20, 40, 40HC or a code such as 45G1")
    if feet is None or feet not in (20, 40, 45):
        kind = f"a {feet} ft box" if feet else "the code of another length"
        raise ValueError(f"{quote(cell)} is {kind}; only 20, 40 and 45 ft boxes can be planned")
    return feet
