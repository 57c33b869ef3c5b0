"""The kinds of table, and which field a header names."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tas.io.tables import header_words, log_words, site_fields
from tas.io.tables.header_words import FREE, ID, NUMBER, TERMINAL
from tas.io.tables.site_fields import Field
from tas.model.zones import without_zone, zone_in

UNITS = {
    "short tons": "short tons?|us tons?",
    "t": "t|to|mt|ton|tons|tonne|tonnes|tonnen|metric tons|吨|噸",
    "kg": "kg|kgs|kgm|kilo|kilos|kilograms|公斤|千克",
    "lb": "lb|lbs|pound|pounds|磅",
    "min": "min|mins|minutes",
}
_UNIT_IN_HEADER = {unit: re.compile(f" (?:in )?(?:{words})$") for unit, words in UNITS.items()}


class Column(NamedTuple):
    """Where a column stands in the file. `cell` is where its values are kept, if elsewhere."""

    at: int
    header: str
    unit: str
    rank: int
    cell: int | None = None

    @property
    def kept_at(self) -> int:
        return self.at if self.cell is None else self.cell


class Layout(NamedTuple):
    """A kind of table. Each field has patterns for its header, the surest first."""

    name: str
    fields: Mapping[str, tuple[str, ...]]
    required: tuple[str, ...]
    sheets: tuple[str, ...] = ()


def words_of(header: str) -> str:
    """Lower-case words without accents or punctuation."""
    header = re.sub(r"(?<=[a-z])(?=(?:Kg|KG|Lbs?|T)$)", " ", header.replace("°", "o"))
    letters = unicodedata.normalize("NFKD", header.casefold())
    letters = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", letters))


def _layout(name: str, fields: Iterable[Field], *required: str, also: str = "") -> Layout:
    """A field's own title and its name in a problem file are its surest headers."""
    patterns: dict[str, tuple[str, ...]] = {}
    for field in fields:
        own = "|".join(words_of(text).replace(" ", "") for text in (field.title, field.key))
        patterns[field.key] = (
            own.partition("|")[0] if field.key == "name" else own,
            *field.patterns,
        )
    return Layout(name, patterns, required, (name.replace(" ", ""), also or name))


ORDERS = Layout("orders", header_words.ORDERS, ("terminal", "size", "id"), ("orders",))
PERIODS = Layout("periods", header_words.PERIODS, ("terminal", "start"), ("periods", "slots"))
PLAN = Layout(
    "plan",
    {
        "truck": (f"truck{NUMBER}?",),
        "trip": (f"trip{NUMBER}?",),
        "id": ID,
        "action": ("action",),
        "terminal": ("place", *TERMINAL),
        "period": ("period",),
        "load": ("load|loading|start",),
        "gate": ("gate|enter|gatein",),
        "status": ("status",),
        "exact": ("exact",),
    },
    ("truck", "id", "terminal", "load", "gate"),
    ("boxes", "plan"),
)
SITE = Layout("site", {"setting": ("setting",), "value": ("value",)}, ("setting", "value"))
TERMINALS = _layout("terminals", site_fields.TERMINALS, "name", "opens", "closes")
TURN_TIMES = _layout(
    "turn times", site_fields.TURN_TIMES, "terminal", "start", "queue_min", "operation_min"
)
SITES = _layout("sites", site_fields.SITES, "name", also="customers")
TRUCKS = _layout("trucks", site_fields.TRUCKS + site_fields.ROSTER, "name", also="drivers")
ROADS = _layout("distances", site_fields.ROADS, "origin", "destination", "km")
LOG = Layout("log", log_words.LOG, ("terminal", "arrival", "time_out"), ("log", "visits"))

FILTERED = (ORDERS, PERIODS, TRUCKS, LOG)
NAMEABLE = (ORDERS, PERIODS, TRUCKS, SITES, ROADS, LOG)
# What the user may say that a column is: the field, and the unit that the name gives it.
NAMED: dict[str, tuple[str, str]] = {
    **{name: (name, "") for layout in NAMEABLE for name in layout.fields},
    **{f"weight_{unit}": ("weight", unit) for unit in ("t", "kg", "lb")},
    **{f"quota_{part}": ("quota", f"{part} slots") for part in ("free", "taken")},
    "ignore": ("ignore", ""),
}
_LOG_ONLY = set(LOG.fields).difference(*(layout.fields for layout in NAMEABLE if layout is not LOG))
DAY_FIELDS = tuple(name for name in NAMED if name not in _LOG_ONLY)
LOG_FIELDS = (*LOG.fields, "ignore")
CHINESE_WORDS = tuple(re.findall("[一-鿿]+", str(NAMEABLE)))


class Match(NamedTuple):
    """The field that a header names. A lower `rank` is surer."""

    field: str
    unit: str
    rank: int


def recognise(header: str, layout: Layout) -> Match | None:
    zoned = bool(zone_in(header))  # refused when read, so any other column is preferred
    header = without_zone(header) if zoned else header
    words = words_of(header[:200])
    unit = unit_of(header)
    tries = [(words, "")]
    if unit:
        tries.append((_UNIT_IN_HEADER[unit].sub("", words), unit))
    tries.append((words_of(re.sub(r"[(\[（].*", "", header[:200])), unit))  # "Cut-off (local)"
    for text, found_unit in tries:
        for field, patterns in layout.fields.items():
            for rank, pattern in enumerate(patterns):
                if re.fullmatch(pattern, text.replace(" ", "")):
                    return Match(field, found_unit, rank + zoned * len(patterns))
    return None


def counts_free_slots(header: str) -> bool:
    """Whether a quota's header says that the slots taken are already off it."""
    return bool(re.search(f"{FREE}|剩余|可预约", words_of(header)))


def unit_of(header: str) -> str:
    words = words_of(header[:200])
    return next((unit for unit, found in _UNIT_IN_HEADER.items() if found.search(words)), "")
