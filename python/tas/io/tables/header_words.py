"""What people call the columns of orders and periods: each field's patterns, the surest first.

A pattern meets a header in lower case, without its accents, spaces and punctuation.
"""

Patterns = dict[str, tuple[str, ...]]

NUMBER = "(no|nr|num|number|id|ref|reference|nummer|numero)"
FREE = "(free|open|available|avail|remaining|left|frei|freie|libres?|disponibles?)"
CUSTOMER = "(customer|kunde|cliente|客户|客戶)(name|名称)?"
LATITUDE = ("(customer|site)?(latitude|lat)|breite(ngrad)?|latitud|纬度|緯度",)
LONGITUDE = ("(customer|site)?(longitude|long?|lng)|langengrad|longitud|经度|經度",)
MINUTES = "(time|duration)?(in)?(min|mins|minutes|h|hrs?|hours)?"
HANDLING = (f"handling{MINUTES}|umschlagzeit|manipulacion|装卸时间",)
HAZARDOUS = (
    "(is)?(hazardous|hazmat|haz|dangerous(goods)?)(cargo|yn)?|gefahrgut"
    "|(mercancia|carga)?peligros[oa]|危险品|危品|危險品",
    "(is)?(hazard|dg|adr)(cargo|yn)?",
    "(imo|imdg|adr|dg|hazard|hazmat)class|imdg|claseimo|危险品等级",
    f"un{NUMBER}",
)
TERMINAL = (
    "(destination|dest|delivery|to)?terminal(name|code|id)?|码头|碼頭|目的码头",
    "destination|dest|deliverto|facility|port|ziel|目的地",
)

_BOX = "(container|cntr|ctr|cont|ctnr|box|unit|equipment|equip|eqp|conteneur|contenedor)"
_READY = (
    "(ready|available|availability|avail|release|released|earliest|pickup|notbefore|cargoready"
    "|earliestpickup|verfugbar|bereit|disponible|可提|可提箱|就绪|可用)(from|at|ab|after|desde)?"
)
_DUE = (
    "((vessel|port|gate|cy|terminal|cargo)?(cutoff|closing)|due|deadline|latest|deliverby"
    "|latestdelivery|frist|(annahme|lade)schluss|cierre|(fecha|hora)limite|截港|截关|截止)(by|at)?"
)
_CUT = "(vessel|port|gate|cy|fcl|terminal|cargo)?cut"
_WEIGHT = "(weight|wt|wgt|mass)"
_BOOKED = ("(already)?booked|gebucht|已预约|已约", "bookings", "used|已用", "taken|occupied|belegt",
           "reserved|reservad[oa]s")  # fmt: skip
_WHEN = "(time|datetime|dateandtime|zeit|时间)?"
_DATE = "(date|day|datum|fecha|日期)"
_START = "(starts?|from|begins?|von|beginn|desde|inicio|开始)"
_END = "(ends?|to|until|till|finish|bis|ende|hasta|fin|结束)"
_SLOT = "(slot|period|window|appointment|timeslot|timewindow|appt)"
_ROOM = (
    "(quota|slots?|capacity|limit|max|boxes|containers|appointments|kontingent|cupos?|配额|名额)"
)
_PLACE = "(location|place|site|terminal|name)"
_COLLECT = "(collect|collection|pickup|origin)"
_DROP = "(drop|dropoff|destination|return|emptyreturn)"
_SIZE = (
    f"{_BOX}?(size|sz|length)(ft|feet)?|(container)?grosse|taille|tamano|尺寸|箱尺寸",
    f"{_BOX}?(iso)?(sizetype|typesize|sztp|szty|sizeandtype)(code)?|iso(6346)?(code|type|size)?|箱型"
    "|typeiso|箱型尺寸|尺寸箱型",
    f"{_BOX}?(type|typ)|tipo(de)?(contenedor)?|ft|feet",
)
ID = (
    f"{_BOX}({NUMBER}|nbr)?|{NUMBER}(de)?{_BOX}|箱号|箱號|集装箱号|柜号|櫃號",
    "id",
    f"(order|job){NUMBER}?|auftrag(snummer|snr)?|pedido|订单号",
)


def _window(name: str, *words: str) -> Patterns:
    """A range in one column or in two, and its day in another."""
    return {
        name: tuple(f"({each}){_START}?{_WHEN}" for each in words),
        f"{name}_end": tuple(f"({each}){_END}{_WHEN}" for each in words),
        f"{name}_date": tuple(f"({each}){_DATE}|{_DATE}(de)?({each})" for each in words),
    }


ORDERS: Patterns = {
    "id": ID,
    "terminal": (TERMINAL[0], "facility|port|puerto|hafen"),
    "origin": (
        f"(from|origin|von|origen|desde){_PLACE}?|(pickup|collection){_PLACE}|(abhol|start)ort"
        "|(lugarde)?recogida|起点|起运地|提箱地点?",
    ),
    "destination": (
        f"(destination|dest|deliverto|destino|ziel(ort)?|目的地){_PLACE}?",
        f"(to|nach|hasta){_PLACE}?|(delivery|dropoff){_PLACE}|lieferort|lugardeentrega|终点",
        "delivery|dropoff",
    ),
    "direction": (
        "direction|ie|ei|impexp|expimp|importexport|exportimport|importorexport|impoexpo|richtung"
        "|sentido|进出口|進出口|进出口类型",
    ),
    "customer": (
        "(customer|client)(site|location)|ladestelle|门点|工厂",
        "(customer|kunden|客户|客戶)(name|名称)",
        CUSTOMER,
        "client(name)?",
    ),
    "consignee": ("consignee|empfanger|destinatario|收货人",),
    "shipper": ("shipper|versender|remitente|发货人",),
    "live": ("live(or)?drop|drop(or)?live|live(un)?load|liveloadunload|live|装卸方式|envivo",),
    "empty_return": (
        f"(empty|mt)(return|to|depot|dropoff)(to|depot|{_PLACE})?|return(empty)?(to|depot|{_PLACE})"
        "|leer(depot|ruckgabe|abgabe)|ruckgabe(depot|ort)|devolucion(de|del)?(vacio)?"
        "|还[箱空]地?点?|还箱堆场",
    ),
    "empty_from": (f"(empty|mt)(from|pickup){_PLACE}?|leer(abholung|aufnahme)|提空地?点?",),
    "empty": (
        "(full|laden|loaded)(or)?empty|empty(or)?(full|laden|loaded)|fe|ef|freightkind|frghtkind"
        "|empty|vollleer|leervoll|llenovacio|空重|重空",
    ),
    "hazardous": HAZARDOUS,
    "size": _SIZE,
    "count": ("count|qty|quantity|anzahl|cantidad|数量|箱量|(numberof|noof)?(boxes|containers)",),
    "weight": (
        f"{_BOX}?(gross|total)(weight|wt|wgt|mass)?|weightgross|vgm(weight)?|gw|verifiedgrossmass"
        "|brutto(gewicht)?|poidsbrut|pesobruto|毛重|总重",
        f"{_BOX}?{_WEIGHT}|gewicht|poids|peso|重量|箱重",
        f"(cargo|goods|commodity){_WEIGHT}|货重",
        f"nett?{_WEIGHT}|weightnet|netto(gewicht)?|poidsnet|pesoneto|净重",
    ),
    "tare": (f"(tare|empty){_WEIGHT}|tare|tara|leergewicht|皮重",),
    "ready": (_READY + _WHEN,),
    "due": (_DUE + _WHEN, _CUT + _WHEN),
    "ready_date": (f"{_READY}{_DATE}|{_DATE}{_READY}",),
    "due_date": (f"{_DUE}{_DATE}|{_DATE}(de)?{_DUE}", _CUT + _DATE),
    "collect_by": (f"{_COLLECT}by|latest{_COLLECT}|abholungbis|recogerantesde|最晚提箱{_WHEN}",),
    "deliver_from": ("deliver(y)?from|earliestdelivery|(an)?lieferungab|entregadesde",),
    "lfd": (
        f"(port|terminal)?(lfd|lastfree(day|date))({_CUT}(off)?)?(date)?|letzterfreiertag"
        "|ultimodialibre|免[堆箱]期?(截止|到期)日?期?",
    ),
    "erd": (f"(erd|earliest(receiving|receipt|return))(date)?{_WHEN}|annahmebeginn|开港{_WHEN}",),
    **_window(
        "appointment",
        f"(customer|cust|delivery|consignee|loading){_SLOT}|(kunden|liefer|lade)termin"
        "|cita(del?|con)?(cliente|entrega)|客户预约|(送货|装货|到厂)(预约)?",
        "appointment|appt|termin|cita|预约",
    ),
    **_window(
        "slot",
        "(terminal|port|gate|held|booked|vbs|tas)(slot|appointment|appt)(held)?|slotheld"
        "|(terminal|hafen)termin|cita(de|en)?(terminal|puerto)|(码头|进港)预约",
    ),
    **_window("collect_slot", f"{_COLLECT}slot"),
    **_window("drop_slot", f"{_DROP}slot|(empty)?return(appointment|appt)"),
    "via": ("via(site)?",),
    "via_min": (
        f"(via|live(un)?(load)?){MINUTES}|standzeit|装卸时[间长]",
        "(un)?loading(time|duration)?(min|mins|minutes)",
        f"dwell{MINUTES}",
    ),
    "via_earliest": ("via(earliest|from)",),
    "via_latest": ("via(latest|until|by)",),
    "via_weight": (f"via{_WEIGHT}|{_WEIGHT}after(via)?",),
    "collect_type": (f"{_COLLECT}type",),
    "drop_type": ("drop(off)?type",),
    "needs": ("needs|needstags?|trucktags?",),
    "skip_cost": ("skipcost|subcontract(or)?(rate|cost|price)",),
    "latitude": LATITUDE,
    "longitude": LONGITUDE,
    "handling_min": HANDLING,
    "slot_min": (f"slot(length|duration){MINUTES}",),
    "time_zone": (),
}


def _quota_for(kind: str) -> tuple[str, ...]:
    return (
        f"{FREE}{_ROOM}?{kind}|{kind}{_ROOM}?{FREE}{_ROOM}?|{_ROOM}{FREE}{kind}",
        f"{_ROOM}?{kind}|{kind}{_ROOM}",
    )


def _booked(kind: str) -> tuple[str, ...]:
    named = (f"(({words}){_ROOM}?|{_ROOM}({words}))" for words in _BOOKED)
    return tuple(f"{words}{kind}|{kind}{words}" for words in named)


TYPES = {
    "import": "(imports?|importacion|进口)",
    "export": "(exports?|exportacion|出口)",
    "empty": "(empty|empties|leer|vacios?|空箱)",
}
_SIZES = {str(size): f"{size}(ft|feet|foot|s|尺)?" for size in (40, 20)}
PERIODS: Patterns = {
    "terminal": TERMINAL,
    "start": (f"{_SLOT}?{_START}{_WHEN}|{_WHEN}from",),
    "end": (f"{_SLOT}?{_END}{_WHEN}|{_WHEN}to",),
    "period": (f"{_SLOT}(time)?|time|hours|zeitfenster|uhrzeit|franja|hora|时段|时间段|预约时段",),
    "date": (f"{_SLOT}?{_DATE}",),
    **{f"quota_{name}": _quota_for(kind) for name, kind in (_SIZES | TYPES).items()},
    "quota": (
        f"{FREE}{_ROOM}?|{_ROOM}{FREE}|剩余|可预约数",
        f"(total|shared|max)?{_ROOM}(total|both|all)?|total|count|qty|quantity",
    ),
    **{f"booked_{name}": _booked(kind) for name, kind in _SIZES.items()},
    "booked": _booked(""),
    "size": _SIZE,
    "type": ("(transaction|move|appointment)type|transaction|direction",),
    "slot_min": (f"(slot)?duration{MINUTES}|slotlength{MINUTES}",),
    "time_zone": (),
}
