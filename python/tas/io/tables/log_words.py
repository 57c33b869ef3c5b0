"""What people call the columns of a log of gate visits, in the manner of `header_words`."""

from tas.io.tables import header_words as words
from tas.io.tables.header_words import MINUTES, NUMBER, Patterns

_AT = "(timeof|time|datetime|horade|hora|uhrzeit)?"
_WHEN = "(time|at|datetime|dateandtime|timestamp|ts|dt|zeit|szeit|时间)?"
_DATE = "(date|day|datum|fecha|日期)"
_ARRIVAL = (
    "(actual|truck|gate)?(arrival|arrived?|arr|ata)(atgate)?|queue(start|in|entry)|inqueue"
    "|(geofence|zone)(in|entry|enter(ed)?)|ankunft|llegada|到达|到港|排队开始"
)
_IN = (
    "(gated?)?in|ingated?|(gate)?(entry|enter(ed)?)|check(ed)?in|einfahrt|entrada|ingreso"
    "|进[场闸港门]"
)
_OUT = (
    "(gated?)?out|outgated?|(actual|truck|gate)?(departure|departed|depart|dep|atd|exit(ed)?)"
    "|left|leave|check(ed)?out|(geofence|zone)(out|exit)|ausfahrt|abfahrt|salida|出[场闸港门]|离[开场港]"
)


def _time(names: str) -> tuple[str, ...]:
    return (f"{_AT}({names}){_WHEN}",)


def _date(names: str) -> str:
    return f"({names}){_DATE}|{_DATE}(of|de)?({names})"


LOG: Patterns = {
    "terminal": (words.TERMINAL[0], "facility|port|puerto|hafen", "location|place|site|geofence"),
    "arrival": _time(_ARRIVAL),
    "time_in": _time(_IN),
    "time_out": _time(_OUT),
    "turn_min": (f"(total|truck)?(turn(around)?|dwell){MINUTES}", f"(visit)?duration{MINUTES}"),
    "date": (f"(visit)?{_DATE}", _date(_ARRIVAL), _date(_IN)),
    "date_out": (_date(_OUT),),
    "boxes": (
        "(numberof|noof|num|no|nr|n)?(boxes|containers|moves|transactions)"
        "|(box|container|move|transaction)count|箱量|箱数|contenedores",
        "count|qty|quantity|anzahl|cantidad|数量",
    ),
    "truck": (
        f"(truck|vehicle|tractor|lkw|fahrzeug|camion|vehiculo)({NUMBER}|name)?|车辆|车号",
        f"(truck)?(licen[cs]e|number)?plate{NUMBER}?|kennzeichen|matricula|placa|车牌号?",
        "driver(name)?|fahrer|conductor|司机",
    ),
    "id": words.ID[:1],
    "time_zone": (),
}
