"""The rows and columns that describe a site. Its workbook is written and read by these lists."""

from typing import Literal, NamedTuple

from tas.io.tables import header_words as words
from tas.io.tables.header_words import MINUTES, NUMBER

Kind = Literal[
    "text", "texts", "names", "flag", "date", "time", "number", "whole", "minutes", "km", "tonnes",
    "fuel", "money", "feet", "latitude", "longitude",
]  # fmt: skip


class Field(NamedTuple):
    """A column: the field of a record that it fills, its header, and patterns for other headers."""

    key: str
    title: str
    kind: Kind
    patterns: tuple[str, ...] = ()


class Setting(NamedTuple):
    """A row of the Site sheet. One of the kind "texts" may be repeated."""

    title: str
    path: str
    kind: Kind
    meaning: str
    required: bool = False


_KM = "(in)?(km|kms|kilomet(re|er)s|mi|miles|m|met(re|er)s)"
_OPENS = ("opens?|opening(time)?|(open)?from|offnet|von|abre|apertura|desde|开门|开始",)
_CLOSES = ("closes?|closing(time)?|until|to|schliesst|bis|cierra|cierre|hasta|关门|结束",)
_WHERE = (
    Field("latitude", "Latitude", "latitude", words.LATITUDE),
    Field("longitude", "Longitude", "longitude", words.LONGITUDE),
    Field("aliases", "Other names", "names", ("alias(es)?|alsocalled|别名",)),
)
TERMINALS = (
    Field("name", "Terminal", "text", ("name",)),
    Field("opens", "Opens", "time", _OPENS),
    Field("closes", "Closes", "time", _CLOSES),
    Field("extra_box_min", "Extra box (min)", "minutes", (f"extrabox{MINUTES}",)),
    Field("grace_min", "Grace (min)", "minutes", (f"grace(period|time)?{MINUTES}",)),
    *_WHERE,
)
SITES = (
    Field("name", "Site", "text", ("name|nombre|名称", words.CUSTOMER, "place|location|client")),
    Field("handling_min", "Handling (min)", "minutes", words.HANDLING),
    Field(
        "opens", "Opens", "time", (*_OPENS, "(opening|open)?hours|offnungszeiten|horario|营业时间")
    ),
    Field("closes", "Closes", "time", _CLOSES),
    *_WHERE,
)
TURN_TIMES = (
    Field("terminal", "Terminal", "text", words.TERMINAL),
    Field("start", "From", "time"),
    Field("queue_min", "Queue (min)", "minutes", ("queue",)),
    Field("operation_min", "Operation (min)", "minutes", ("operation",)),
)
_TRUCK = f"(truck|vehicle|tractor|unit|lkw|fahrzeug|camion|vehiculo)({NUMBER}|name)?|车辆|车号"
_PLATE = f"(licen[cs]e|number)?plate{NUMBER}?|reg(istration)?|kennzeichen|matricula|placa|车牌号?"
_SHIFT = "(shift|work(ing)?|available)?"
TRUCKS = (
    Field("name", "Truck", "text", (_TRUCK, _PLATE, "name", "driver|fahrer|conductor|司机")),
    Field("trucks", "Count", "whole", ("(numberof|noof)trucks|qty|quantity|anzahl|cantidad|数量",)),
    Field(
        "starts_from",
        "Starts from",
        "time",
        (
            f"{_SHIFT}(starts?|from)(time)?|(schicht)?beginn|von|desde|inicio|开始(时间)?",
            "shift|(working)?hours|schicht|turno|班次",
        ),
    ),
    Field(
        "back_by",
        "Back by",
        "time",
        (f"{_SHIFT}(ends?|until|to|finish)(time)?|(schicht)?ende|bis|hasta|fin|结束(时间)?",),
    ),
    Field("base", "Base", "text", ("home(base)?|depot|yard|standort|基地",)),
    Field("length_ft", "Length (ft)", "feet", ("(chassis|trailer)?(length|size)|chassis|lange",)),
    Field("tags", "Tags", "names", ("skills|merkmale|etiquetas|标签",)),
    Field(
        "payload_t", "Payload (t)", "tonnes", ("(max)?payload|maxweight|nutzlast|cargautil|载重",)
    ),
    Field(
        "max_shift_min",
        "Longest shift (min)",
        "minutes",
        (f"(max|longest)shift{MINUTES}|maxhours",),
    ),
    Field("break_min", "Break (min)", "minutes", (f"(break|pause|descanso){MINUTES}",)),
    Field("break_after_min", "Break after (min)", "minutes", (f"breakafter{MINUTES}",)),
    Field(
        "max_km",
        "Range (km)",
        "km",
        (f"(range|maxdistance|reichweite|autonomia|续航)({_KM})?|max{_KM}",),
    ),
    Field("fixed_cost", "Cost per truck", "money", ("costperday|dayrate|fixkosten",)),
    Field("cost_per_h", "Cost per hour", "money", ("cost(per)?(h|hr|hour)|hourly(rate|cost)",)),
    Field("cost_per_km", "Cost per km", "money", ("costkm|kmrate",)),
    Field("fuel_empty_l_per_km", "Fuel, empty (l/km)", "fuel", ("fuelempty",)),
    Field("fuel_full_l_per_km", "Fuel, full (l/km)", "fuel", ("fuelfull",)),
    Field("fuel_idle_l_per_h", "Fuel, idling (l/h)", "fuel", ("fuelidl(e|ing)",)),
    Field("fuel_per_l", "Fuel price (per l)", "fuel", ("fuelprice",)),
    Field("co2_kg_per_l", "CO2 (kg/l)", "number"),
)
# These say something about a truck, but are no field of it.
ROSTER = (
    Field("group", "Group", "text", ("kind|gruppe|grupo|车队|组", "(truck|vehicle)?type")),
    Field(
        "working",
        "Working",
        "flag",
        ("(working|available)(today)?|onduty|active|verfugbar|disponible|出勤",),
    ),
    Field("hazardous", "Hazardous", "flag", words.HAZARDOUS[:2]),
)
ROADS = (
    Field("origin", "From", "text", ("von|origen|desde|起点",)),
    Field("destination", "To", "text", ("nach|destino|hasta|终点",)),
    Field("km", "km", "km", (f"(distance|entfernung|distancia|距离)({_KM})?|{_KM}|公里",)),
    Field(
        "minutes",
        "Minutes",
        "minutes",
        (
            f"(travel|drive|driving|time|duration|fahrzeit|tiempo|时间){MINUTES}|mins?|minuten|minutos|hours|分钟",
        ),
    ),
)

SETTINGS_1 = (
    Setting("Name", "name", "text", "A label for the reports"),
    Setting("Date", "date", "date", "The planning day, such as 2026-03-02"),
    Setting("Yard", "yard.name", "text", "The yard's name"),
    Setting("Loading (min)", "yard.loading_min", "minutes", "Time to load one box", True),
    Setting("Trucks", "fleet.trucks", "number", "Trucks available", True),
    Setting("Speed (km/h)", "fleet.speed_kmh", "number", "Used where no time is given", True),
    Setting("Cost per truck", "fleet.fixed_cost", "money", "Paid for each truck used", True),
    Setting("Fuel, empty (l/km)", "fleet.fuel_empty_l_per_km", "number", "With no load", True),
    Setting("Fuel, full (l/km)", "fleet.fuel_full_l_per_km", "number", "With a full load", True),
    Setting("Fuel, idling (l/h)", "fleet.fuel_idle_l_per_h", "number", "Burnt standing", True),
    Setting("CO2 (kg/l)", "fleet.co2_kg_per_l", "number", "Given off per litre of fuel", True),
    Setting("Payload (t)", "fleet.payload_t", "number", "The most that a truck carries"),
    Setting(
        "Longest shift (min)", "fleet.max_shift_min", "minutes", "First loading to last return"
    ),
    Setting("Currency", "prices.currency", "text", "Shown beside the cost"),
    Setting("Fuel price (per l)", "prices.fuel_per_l", "money", "Price of a litre", True),
    Setting("Carbon price (per kg)", "prices.carbon_per_kg", "money", "Price of CO2", True),
    Setting("Waiting price (per h)", "prices.waiting_per_h", "money", "Outside a gate", True),
)
SETTINGS = (
    *SETTINGS_1,
    Setting("Cost per hour", "fleet.cost_per_h", "money", "Paid over a truck's whole shift"),
    Setting("Cost per km", "fleet.cost_per_km", "money", "Paid beside the fuel"),
    Setting("Break (min)", "fleet.break_min", "minutes", "A wait this long is a break"),
    Setting("Break after (min)", "fleet.break_after_min", "minutes", "The most work without one"),
    Setting("Starts from", "fleet.starts_from", "time", "No shift begins earlier"),
    Setting("Back by", "fleet.back_by", "time", "No shift ends later"),
    Setting("Base", "fleet.base", "text", "Where trips start and end, if not at the yard"),
    Setting("Length (ft)", "fleet.length_ft", "feet", "What a truck carries: 20, 40 or 45"),
    Setting("Tags", "fleet.tags", "names", "What the trucks may do, such as hazmat"),
    Setting("Range (km)", "fleet.max_km", "km", "The most that a truck drives in a day"),
    Setting("Time zone", "time_zone", "text", "Such as Europe/Berlin"),
    Setting("Yard latitude", "yard.latitude", "latitude", "In degrees"),
    Setting("Yard longitude", "yard.longitude", "longitude", "In degrees"),
    Setting("Yard's other names", "yard.aliases", "names", "As your files call it"),
    Setting("Detour factor", "detour_factor", "number", "Road over straight line, for estimates"),
    Setting("Column", "tables.columns", "texts", "HEADER=FIELD, one a row, as with --columns"),
    Setting("Set", "tables.defaults", "texts", "FIELD=VALUE, one a row, as with --set"),
    Setting("Where", "tables.where", "texts", "HEADER=VALUE, one a row, as with --where"),
    Setting("Carry", "tables.carry", "texts", "A column to show in the reports, one a row"),
    Setting("Date order", "tables.date_order", "text", "dmy or mdy"),
    Setting("Skip hidden", "tables.skip_hidden", "flag", "Leave out hidden rows: yes or no"),
    Setting("Encoding", "tables.encoding", "text", "The code page of files that are not Unicode"),
    Setting("Miss cost", "risk.miss_cost", "money", "Price of a stop that misses its slot"),
    Setting("Cut-off cost", "risk.cutoff_cost", "money", "Price of a box past its deadline"),
    Setting("Overtime price (per h)", "risk.overtime_per_h", "money", "Past the end of a shift"),
    Setting("Drive spread", "risk.drive_spread", "number", "How much a drive varies, such as 0.15"),
    Setting("Turn spread", "risk.turn_spread", "number", "How much a stop varies, such as 0.2"),
    Setting("Hour spread", "risk.hour_spread", "number", "How much a gate's whole hour varies"),
    Setting("Miss wait (min)", "risk.miss_wait_min", "minutes", "The wait after a missed slot"),
)
MATRICES = {"distance_km": "Distances", "travel_min": "Travel times"}
NOTE, TYPE_QUOTA = "Note: ", "Quota type: "  # what follows these is the user's own word
