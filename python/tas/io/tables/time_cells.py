"""The times in a table's cells. What one cell leaves open is settled for its whole column."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from tas.io.tables.cells import fits
from tas.model import limits
from tas.model.calendar import IN_FORCE
from tas.model.table_settings import DateOrder
from tas.model.text import quote
from tas.model.times import DAY, NO_DATE, clock_minutes
from tas.model.zones import split_zone, zone_of

Numbers = Literal["minutes", "clock", "serial"]
ORDERS: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first"}

_MONTHS = (
    "january januar janvier enero januari",
    "february februar février febrero februari",
    "march märz mrz mars marzo maart",
    "april avril abril",
    "may mai mayo mei",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto augustus",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *")
_CLOCK = re.compile(
    r"(?:(?P<half>上午|下午) ?)?(?<![\d:])(?P<h>\d{1,4})"
    r"(?:[:h时点](?P<m>[0-5]\d)分?(?::(?P<s>[0-5]\d(?:[.,]\d+)?))?"
    r"|(?:\.(?P<dotted>[0-5]\d))?(?= ?(?:[ap]\.?m|uhr))|[h时点])"
    r" ?(?:(?P<ap>[ap])\.? ?m\.?|h|hrs?|uhr)?(?: ?\(?\+(?P<days>\d{1,3}) ?(?:d|days?)?\)?)?$"
)
_LOCAL = re.compile(r"(?<=[\dm.]) ?\(?(lt|local( time)?)\)?$")
_DASHES = (r"\s+(?:-|to|bis|a)\s+", r"\s*[–—~～至]\s*", r"-(?=[^-]*$)")
_ENDS_IN_OFFSET = re.compile(r"(\dT\d[\d:.]+|:\d\d:[\d.]+)-\d\d(:?\d\d)?$")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)日?|(20\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?) ?[-/.] ?(\d\d?)(?: ?[-/.] ?(\d{4}|\d\d))?")
_DAY_MONTH = re.compile(r"(?P<d>\d\d?)(?:st|nd|rd|th)?[-/. ]*(?P<m>[^\W\d]{3,})[-/., ]*(?P<y>\d*)")
_MONTH_DAY = re.compile(r"(?P<m>[^\W\d]{3,})[-/. ]*(?P<d>\d\d?)(?:st|nd|rd|th)?[-/., ]*(?P<y>\d*)")
_NO_COLON = re.compile(
    r"(?:(?P<date>.+?)(?:,? |(?<=\d)t))?(?P<h>\d\d?)\.?(?P<m>[0-5]\d)(?P<s>[0-5]\d)?"
    r"(?P<unit> ?h(?:rs?)?)?"
)
_HALF = re.compile(r" ?([ap])\.? ?m\.?$", re.I)
_BARE = re.compile(r"-?\d+([.,]\d+)?(e-?\d+)?")
_SERIAL_ZERO = dt.date(1899, 12, 30)
LOG_DAYS = 18 * 365  # how far a log's dates may lie from the day that it counts from


class Written(NamedTuple):
    """A cell taken apart. `date` is (year, a, b): month and day if `ordered`, else either way.

    `minutes` are on the clock of its `zone`, unless they are `elapsed` since midnight.
    """

    minutes: float | None = None
    date: tuple[int | None, int, int] | None = None
    ordered: bool = True
    bare: str | None = None
    names_day: bool = False
    zone: str = ""
    elapsed: bool = False
    mark: str = ""  # between the numbers of a date that is not ordered


class Moment(NamedTuple):
    """What a clock shows, from 00:00 on the planning day, and how much of it the cell spelt out."""

    wall: float
    names_day: bool
    names_time: bool = True
    has_date: bool = False
    zone: str = ""
    elapsed: bool = False

    @property
    def minutes(self) -> float:
        """Real minutes from the planning day's midnight."""
        calendar = IN_FORCE.get()
        if self.elapsed or not (self.zone and self.names_time):
            return self.wall if self.elapsed else calendar.minutes(self.wall)
        minutes = calendar.named(self.wall, self.zone)
        # Without a day, it is the time on the site's own planning day.
        return minutes if self.names_day else minutes - calendar.wall(minutes) // DAY * DAY

    def later(self, wall: float) -> "Moment":
        return self._replace(wall=self.wall + wall, names_day=True)

    def after(self, start: "Moment", strictly: bool = False) -> "Moment":
        """This time as an end. Unless it names its day, that is the first that fits the start."""
        if self.names_day:
            return self
        begins = start.minutes
        midnight = IN_FORCE.get().wall(begins) // DAY * DAY
        for days in (-1, 0) if self.zone else (0,):
            end = self.later(midnight + days * DAY)
            if end.minutes > begins or (end.minutes == begins and not strictly):
                return end
        return self.later(midnight + DAY)


def take_apart(cell: object) -> Written:
    match cell:
        case bool():
            pass
        case int() | float():
            return Written(bare=str(int(cell) if cell % 1 == 0 else cell))
        case dt.datetime() if cell.date() not in NO_DATE:
            date = (cell.year, cell.month, cell.day)
            return Written(clock_minutes(cell), date, zone=zone_of(cell))
        case dt.datetime() | dt.time():
            return Written(clock_minutes(cell), zone=zone_of(cell))
        case dt.date():
            return Written(None, (cell.year, cell.month, cell.day))
        case dt.timedelta():
            return Written(cell.total_seconds() / 60, names_day=cell.days > 0)
        case str() if len(cell) < 80:
            text = " ".join(unicodedata.normalize("NFKC", cell).lower().split()).lstrip("'")
            written = _text_apart(local := _LOCAL.sub("", text))
            if written is None or "+" in text:
                rest, zone = split_zone(text)
                if zone:
                    rest = re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", rest)
                    written = (found := _text_apart(rest)) and found._replace(zone=zone)
            if written:
                return written._replace(zone="local") if local != text else written
    raise ValueError(f"{quote(cell)} is not a time; write 07:30, 7:30 PM or 2026-03-02 07:30")


def is_time(cell: object) -> bool:
    return fits(take_apart, cell)


def read_date(cell: object, order: DateOrder | None = None) -> dt.date:
    """A whole date that can be read in one way only."""
    written = take_apart(cell) if is_time(cell) else Written()
    days = set()
    if written.date and written.date[0]:
        days = {calendar_day(written, each, dt.date.min) for each in ([order] if order else ORDERS)}
    found = sorted(filter(None, days))
    if len(found) > 1:
        raise ValueError(
            f"{quote(cell)} could be {found[0]} or {found[1]}; write it as one of those"
        )
    if not found:
        raise ValueError(f"{quote(cell)} is not a date such as 2026-03-02")
    return found[0]


def split_range(cell: object) -> tuple[object, object]:
    """The two ends of "08:00-09:00", "0900-1000" or "1-2 PM". No range has no end."""
    if not isinstance(cell, str) or _ENDS_IN_OFFSET.search(cell[:200]):
        return cell, None
    for dash in _DASHES:
        if len(parts := re.split(dash, cell[:200].lstrip("'"))) == 2:
            start, end = _whole_ends(parts[0].strip(), parts[1].strip())
            if is_time(start) and take_apart(start).minutes is not None and is_time(end):
                return start, end
    return cell, None


def _whole_ends(start: str, end: str) -> tuple[str, str]:
    """Each end of a range with what only the other says: its colon, its PM, its zone."""
    end, zone = split_zone(end)
    if hours := re.fullmatch(r"(\d\d?) (\d\d?)(?: ?(?:h|uhr))?", f"{start} {end}", re.I):
        start, end = f"{hours[1]}:00", f"{hours[2]}:00"
    digits = r"(?:^|(?<=\d ))(\d\d?)\.?([0-5]\d)(?: ?(?:h|hrs|uhr))?$"
    start, end = (re.sub(digits, r"\1:\2", text, flags=re.I) for text in (start, end))
    first, last = re.search(r"(?:^| )(\d\d?)(:\d\d)?$", start), re.match(r"\d\d?", end)
    if (half := _HALF.search(end)) and first and last and int(first[1]) <= 12:
        crosses = int(first[1]) % 12 > int(last[0]) % 12
        start += " pm" if (half[1].lower() == "p") != crosses else " am"
    own = split_zone(start)[1]
    return start if own else f"{start} {zone}".strip(), f"{end} {zone}".strip()


def _text_apart(text: str) -> Written | None:
    if _BARE.fullmatch(text) and not _YEAR_FIRST.fullmatch(text):
        return Written(bare=text.replace(",", "."))
    if text.endswith("min") and _BARE.fullmatch(amount := text[:-3].strip()):
        return Written(float(amount.replace(",", ".")), names_day=True, elapsed=True)
    clock = _CLOCK.search(text := _with_colon(text))
    if clock is None:
        return _date_apart(text)
    hour, half = int(clock["h"]), clock["ap"] or clock["half"]
    if half:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if half in ("p", "下午") else 0)
    seconds = float((clock["s"] or "0").replace(",", "."))
    minutes = int(clock["days"] or 0) * DAY + hour * 60 + int(clock["m"] or clock["dotted"] or 0)
    rest = re.sub(r"(?:(?<=\d)t| at |[ ,@-]+)$", "", text[: clock.start()])
    if not text[: clock.start()]:
        return Written(minutes + seconds / 60, names_day=bool(clock["days"]) or minutes >= DAY)
    dated = _date_apart(rest) if minutes <= DAY else None
    return dated._replace(minutes=minutes + seconds / 60) if dated else None


def _with_colon(text: str) -> str:
    """1200 or 12.00 after a date, or with "hrs", as 12:00."""
    found = _NO_COLON.fullmatch(text)
    if found is None or not (found["unit"] or found["date"]):
        return text
    whole = _date_apart(text)
    if whole and whole.date and 1990 < (whole.date[0] or 0) < 2100:  # 9 Mar 2026
        return text
    if found["date"] and not _date_apart(found["date"]):
        return text
    return f"{found['date'] or ''} {found['h']}:{found['m']}:{found['s'] or '00'}".strip()


def _date_apart(text: str) -> Written | None:
    def year(digits: str | None) -> int | None:
        return int(digits) + (2000 if len(digits) == 2 else 0) if digits else None

    text = _WEEKDAY.sub("", text).rstrip(".")
    if found := _YEAR_FIRST.fullmatch(text):
        full_year, month, day = (int(part) for part in found.groups() if part)
        return Written(date=(full_year, month, day))
    if found := re.fullmatch(r"(\d\d?)月(\d\d?)日", text):
        return Written(date=(None, int(found[1]), int(found[2])))
    if found := _YEAR_LAST.fullmatch(text):
        date = (year(found[3]), int(found[1]), int(found[2]))
        return Written(date=date, ordered=False, mark=text.lstrip("0123456789 ")[0])
    if found := _DAY_MONTH.fullmatch(text) or _MONTH_DAY.fullmatch(text):
        months = [n for n, names in enumerate(_MONTHS, 1) if f" {found['m']}" in f" {names}"]
        if len(months) == 1 and len(found["y"]) in (0, 2, 4):
            return Written(date=(year(found["y"]), months[0], int(found["d"])))
    return None


def calendar_day(written: Written, order: DateOrder, near: dt.date) -> dt.date | None:
    """The written date, if there is such a day. Without a year, the one nearest to `near`."""
    if written.date is None:
        return None
    year, month, day = written.date
    if not written.ordered and order == "dmy":
        month, day = day, month
    days = []
    for candidate in (near.year - 1, near.year, near.year + 1) if year is None else (year,):
        try:
            days.append(dt.date(candidate, month, day))
        except ValueError:
            continue
    return min(days, key=lambda found: abs(found - near), default=None)


def possible_orders(column: Iterable[Written], day: dt.date, log: bool = False) -> list[DateOrder]:
    """The orders that a column's dates allow: one if it is settled, none if it does not matter."""
    dates = {Written(date=w.date, ordered=False) for w in column if w.date and not w.ordered}
    pairs = [(calendar_day(w, "dmy", day), calendar_day(w, "mdy", day)) for w in dates]
    pairs = [(dmy, mdy) for dmy, mdy in pairs if dmy != mdy]
    if not pairs:
        return []
    days = {order: [pair[at] for pair in pairs] for at, order in enumerate(ORDERS)}
    misfits = {order: found.count(None) for order, found in days.items()}
    if any(misfits.values()):
        return [min(misfits, key=misfits.__getitem__)]
    away = {order: min(abs((d - day).days) for d in found if d) for order, found in days.items()}
    nearer, farther = sorted(away, key=away.__getitem__)
    clear = away[nearer] <= 14 and away[farther] > 3 * away[nearer] + 7
    return [nearer] if clear and not log else list(ORDERS)


def meaning_of_numbers(
    numbers: Sequence[str], day: dt.date | None, *, own_header: bool, log: bool = False
) -> Numbers | None:
    """What a column's bare numbers are, if they show it. Under tas's own header, minutes lead."""
    values = [float(text) for text in numbers]
    reach = LOG_DAYS if log else 366
    if day and all(abs(value - (day - _SERIAL_ZERO).days) < reach for value in values):
        return "serial"
    if max(values) > limits.MAX_GATE_MINUTE:  # a date in some other count, sooner than minutes
        return None
    if all(re.fullmatch(r"([01]?\d|2[0-4])\.[0-5]\d", text) for text in numbers):
        return "clock" if max(values) >= 2 else None
    clocks = all(re.fullmatch(r"([01]?\d|2[0-4])[0-5]\d|0", text) for text in numbers)
    if any(re.match(r"0\d", text) for text in numbers):
        return "clock" if clocks else None
    if not any(values):
        return "minutes"
    if max(values) <= 30:  # hours, or fractions of a day
        return None
    return "minutes" if (own_header and not log) or not clocks else None


def moment(
    cell: object,
    written: Written,
    day: dt.date | None,
    order: DateOrder,
    numbers: Numbers | None,
    log: bool = False,
) -> Moment:
    if written.bare is not None:
        return _bare_moment(cell, written.bare, day, numbers)
    if written.date is None:
        return Moment(written.minutes or 0.0, written.names_day, elapsed=written.elapsed)
    if day is None:
        raise ValueError(f"{quote(cell)} has a date, so give the planning day with --date")
    date = calendar_day(written, order, day)
    if date is None:
        how = "" if written.ordered else f" when read {ORDERS[order]}"
        raise ValueError(f"{quote(cell)} is not a date{how}")
    if log and abs((date - day).days) > LOG_DAYS:
        raise ValueError(f"{quote(cell)} is in the year {date.year}")
    if not log and abs((date - day).days) > 365:
        raise ValueError(f"{quote(cell)} is more than a year from the planning day, {day}")
    minutes = (date - day).days * DAY + (written.minutes or 0.0)
    return Moment(minutes, True, written.minutes is not None, True)


def _bare_moment(cell: object, bare: str, day: dt.date | None, numbers: Numbers | None) -> Moment:
    value = float(bare)
    if value < 0:
        raise ValueError(f"{quote(cell)} must not be negative")
    if numbers == "minutes":
        return Moment(value, True, elapsed=True)
    if numbers == "clock":
        hours, minutes = divmod(int(bare.replace(".", "")), 100)
        return Moment(hours * 60.0 + minutes, False)
    if numbers == "serial" and day:
        seconds = round((value - (day - _SERIAL_ZERO).days) * DAY * 60)
        return Moment(seconds / 60, True, "." in bare, True)
    if value > limits.MAX_GATE_MINUTE:
        near = (
            f"no day near the planning day, {day}" if day else "no planning day is given (--date)"
        )
        raise ValueError(
            f"{quote(cell)} looks like a date's number, but {'is ' if day else ''}{near}; "
            "format the column as dates, or end the header with (min)"
        )
    raise ValueError(
        f"{quote(cell)} could be minutes or a clock time; "
        "write it as 07:30, or end the header with (min)"
    )
