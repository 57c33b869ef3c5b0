"""What people call the columns of each table."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from tas.model.zones import without_zone, zone_in

UNITS = {
    "short tons": "short tons?|us tons?",
    "t": "t|to|mt|ton|tons|tonne|tonnes|tonnen|metric tons|吨|噸",
    "kg": "kg|kgs|kgm|kilo|kilos|kilograms|公斤|千克",
    "lb": "lb|lbs|pound|pounds|磅",
    "min": "min|mins|minutes",
}
_UNIT_IN_HEADER = {unit: re.compile(f" (?:in )?(?:{words})$") for unit, words in UNITS.items()}
_NUMBER = "(no|nr|num|number|id|ref|reference|nummer)"
_BOX = "(container|cntr|ctr|cont|ctnr|box|unit|equipment|equip|eqp|conteneur|contenedor)"
_READY = (
    "(ready|available|availability|avail|release|released|earliest|pickup|notbefore|cargoready"
    "|earliestpickup|verfugbar|bereit|disponible|可提|可提箱|就绪|可用)(from|at|ab|after)?"
)
_DUE = (
    "((vessel|port|gate|cy|terminal|cargo)?(cutoff|closing)|due|deadline|latest|deliverby"
    "|latestdelivery|frist|截港|截关|截止)(by|at)?"
)
_ERD = "erd|earliest(receiving|receipt|return)(date)?"
_CUT = "(vessel|port|gate|cy|fcl|terminal|cargo)?cut"
_WEIGHT = "(weight|wt|wgt|mass)"
_BOOKED = ("(already)?booked|gebucht|已预约|已约", "bookings", "used|已用", "taken|occupied|belegt",
           "reserved")  # fmt: skip
_WHEN = "(time|datetime|dateandtime|zeit|时间)?"
_DATE = "(date|day|datum|日期)"
_SLOT = "(slot|period|window|appointment|timeslot|timewindow|appt)"
_FREE = "(free|open|available|avail|remaining|left|frei)"
_ROOM = "(quota|slots?|capacity|limit|max|boxes|containers|appointments|kontingent|配额|名额)"
_TERMINAL = ("(destination|dest|delivery|to)?terminal(name|code|id)?|码头|碼頭|目的码头",
             "destination|dest|deliverto|facility|port|ziel|目的地")  # fmt: skip
_SIZE = (
    f"{_BOX}?(size|sz|length)(ft|feet)?|grosse|taille|tamano|尺寸|箱尺寸",
    f"{_BOX}?(iso)?(sizetype|typesize|sztp|szty|sizeandtype)(code)?|iso(6346)?(code|type|size)?|箱型"
    "|箱型尺寸|尺寸箱型",
    f"{_BOX}?(type|typ)|ft|feet",
)


class Layout(NamedTuple):
    """A kind of table. Each field has patterns for its header, the surest first."""

    name: str
    fields: Mapping[str, tuple[str, ...]]
    required: tuple[str, ...]
    sheets: tuple[str, ...] = ()


def _sized_quota(size: int) -> tuple[str, ...]:
    feet = f"{size}(ft|feet|foot|s|尺)?"
    return (
        f"{_FREE}{_ROOM}?{feet}|{feet}{_ROOM}?{_FREE}{_ROOM}?|{_ROOM}{_FREE}{feet}",
        f"{_ROOM}?{feet}|{feet}{_ROOM}",
    )


def _booked(feet: str) -> tuple[str, ...]:
    named = (f"(({words}){_ROOM}?|{_ROOM}({words}))" for words in _BOOKED)
    return tuple(f"{words}{feet}|{feet}{words}" for words in named)


_ID = (
    f"{_BOX}{_NUMBER}?|{_NUMBER}(de)?{_BOX}|箱号|箱號|集装箱号|柜号|櫃號",
    "id",
    f"(order|job){_NUMBER}?|auftrag|订单号",
)
ORDERS = Layout(
    "orders",
    {
        "id": _ID,
        "terminal": _TERMINAL,
        "size": _SIZE,
        "count": ("count|qty|quantity|anzahl|数量|箱量|(numberof|noof)?(boxes|containers)",),
        "weight": (
            f"{_BOX}?(gross|total)(weight|wt|wgt|mass)?|weightgross|vgm(weight)?|gw|verifiedgrossmass"
            "|brutto(gewicht)?|poidsbrut|pesobruto|毛重|总重",
            f"{_BOX}?{_WEIGHT}|gewicht|poids|peso|重量|箱重",
            f"(cargo|goods|commodity){_WEIGHT}|货重",
            f"nett?{_WEIGHT}|weightnet|netto(gewicht)?|poidsnet|pesoneto|净重",
        ),
        "ready": (_READY + _WHEN, f"({_ERD}){_WHEN}"),
        "due": (_DUE + _WHEN, _CUT + _WHEN),
        "ready_date": (f"{_READY}{_DATE}|{_DATE}{_READY}",),
        "due_date": (f"{_DUE}{_DATE}|{_DATE}{_DUE}", _CUT + _DATE),
    },
    ("terminal", "size", "id"),
    ("orders",),
)
PERIODS = Layout(
    "periods",
    {
        "terminal": _TERMINAL,
        "start": (f"{_SLOT}?(starts?|from|begins?|von|beginn|开始){_WHEN}|{_WHEN}from",),
        "end": (f"{_SLOT}?(ends?|to|until|till|finish|bis|ende|结束){_WHEN}|{_WHEN}to",),
        "period": (f"{_SLOT}(time)?|time|hours|zeitfenster|时段|时间段|预约时段",),
        "date": (f"{_SLOT}?{_DATE}",),
        "quota_40": _sized_quota(40),
        "quota_20": _sized_quota(20),
        "quota": (
            f"{_FREE}{_ROOM}?|{_ROOM}{_FREE}|剩余|可预约数",
            f"(total|shared|max)?{_ROOM}(total|both|all)?|total|count|qty|quantity",
        ),
        "booked_40": _booked("40(ft|feet|foot|s|尺)?"),
        "booked_20": _booked("20(ft|feet|foot|s|尺)?"),
        "booked": _booked(""),
        "size": _SIZE,
    },
    ("terminal", "start", "end"),
    ("periods", "slots"),
)
PLAN = Layout(
    "plan",
    {
        "truck": (f"truck{_NUMBER}?",),
        "trip": (f"trip{_NUMBER}?",),
        "id": _ID,
        "action": ("action",),
        "terminal": ("place", *_TERMINAL),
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
TERMINALS = Layout(
    "terminals",
    {"name": ("terminal|name",), "opens": ("opens?",), "closes": ("closes?",)},
    ("name", "opens", "closes"),
)
TURN_TIMES = Layout(
    "turn times",
    {
        "terminal": _TERMINAL,
        "start": ("start|from",),
        "queue_min": ("queue",),
        "operation_min": ("operation",),
    },
    ("terminal", "start", "queue_min", "operation_min"),
)

NAMEABLE = (ORDERS, PERIODS)
# What the user may say that a column is: the field, and the unit that the name gives it.
NAMED: dict[str, tuple[str, str]] = {
    **{name: (name, "") for layout in NAMEABLE for name in layout.fields},
    **{f"weight_{unit}": ("weight", unit) for unit in ("t", "kg", "lb")},
    "ignore": ("ignore", ""),
}
CHINESE_WORDS = tuple(re.findall("[一-鿿]+", str([ORDERS, PERIODS])))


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
    return bool(re.search(f"{_FREE}|剩余|可预约", words_of(header)))


def unit_of(header: str) -> str:
    words = words_of(header[:200])
    return next((unit for unit, found in _UNIT_IN_HEADER.items() if found.search(words)), "")


def words_of(header: str) -> str:
    """Lower-case words without accents or punctuation."""
    header = re.sub(r"(?<=[a-z])(?=(?:Kg|KG|Lbs?|T)$)", " ", header.replace("°", "o"))
    letters = unicodedata.normalize("NFKD", header.casefold())
    letters = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", letters))
