"""Times as people type and read them. Inside tas, a time is minutes from the day's midnight."""

import datetime as dt
import math
import re
from contextlib import suppress
from functools import lru_cache

from tas.model.calendar import IN_FORCE, Calendar
from tas.model.text import quote
from tas.model.zones import split_zone, zone_of

TOLERANCE = 1e-6  # of each comparison that `check` makes
NOISE = TOLERANCE / 10  # of each comparison that the compiled core makes
DAY = 1440

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?\+(\d{1,3})d?)?")
_MINUTES = re.compile(r"-?\d{1,12}(\.\d+)?")
_DATED = re.compile(r"\d{4}-\d\d-\d\d[T ]\d.*")
_RANGE_OR_OFFSET = re.compile(r"(?:^| )(\d\d?):(\d\d) ?- ?(\d\d?)(?::(\d\d))?$")
# The dates that strptime and databases put on a time that has none.
NO_DATE = (dt.date(1900, 1, 1), dt.date(1899, 12, 30), dt.date(1899, 12, 31))


def to_minutes(value: object, day: dt.date | None = None) -> float:
    """Read minutes, "07:30", "25:30", "01:30+1", or a date-time against the planning `day`.

    A date-time before that day gives a negative number. Clock times are those of the calendar
    in force. Raises ValueError with the cause.
    """
    match value:
        case bool():
            pass
        case int() | float():
            if isinstance(value, float) and not math.isfinite(value):
                raise ValueError(f"must be a finite number, not {value}")
            return float(max(-1e18, min(value, 1e18)))
        case str():
            return _text_to_minutes(value.strip(), day)
        case dt.datetime() | dt.time():
            return _real(_wall(value, day), zone_of(value), value.isoformat(), value.fold)
        case dt.timedelta():
            return value.total_seconds() / 60
    raise _not_a_time(value)


def _text_to_minutes(whole: str, day: dt.date | None) -> float:
    if _MINUTES.fullmatch(whole):
        if re.fullmatch(r"0\d+(\.\d+)?|\d\d?\.[0-5]\d", whole):
            raise ValueError(f'{quote(whole)} could be minutes or a clock time; write "07:30"')
        return float(whole)
    text, zone = split_zone(whole)
    if found := _CLOCK.fullmatch(text):
        hours, minutes, seconds, days = (float(part or 0) for part in found.groups())
        return _real(days * DAY + hours * 60 + minutes + seconds / 60, zone, whole)
    try:
        moment = dt.datetime.fromisoformat(text if _DATED.fullmatch(text) else "")
    except ValueError:
        _real(0, zone, whole)  # a zone that cannot be used is the first thing to mend
        raise _not_a_time(whole) from None
    return _real(_wall(moment, day), zone or zone_of(moment), whole)


def _wall(moment: dt.datetime | dt.time, day: dt.date | None) -> float:
    minutes = clock_minutes(moment)
    if isinstance(moment, dt.time) or moment.date() in NO_DATE:
        return minutes
    if day is None:
        shown = quote(moment.isoformat())
        raise ValueError(f"{shown} has a date, so the planning day must be given as 'date'")
    return (moment.replace(tzinfo=None) - dt.datetime.combine(day, dt.time())).total_seconds() / 60


def clock_minutes(time: dt.datetime | dt.time) -> float:
    return time.hour * 60 + time.minute + (time.second + time.microsecond / 1e6) / 60


def _real(wall: float, zone: str, written: str, fold: int = 0) -> float:
    calendar = IN_FORCE.get()
    if not zone:
        return calendar.minutes(wall, fold=fold)
    refuse_range(written, wall, zone)
    try:
        minutes = calendar.named(wall, zone)
    except ValueError as error:
        raise ValueError(f"{quote(written)} {error}") from None
    if doubt := calendar.out_of_season(minutes, zone):
        raise ValueError(f"{quote(written)} {doubt}; leave the name out, or give an offset")
    return minutes


def refuse_range(written: str, wall: float, zone: str) -> None:
    """08:00-10:00 is more likely a window than Hawaii's time, unless that is the site's own."""
    if (found := _RANGE_OR_OFFSET.search(written)) is None:
        return
    start, end = ((int(found[at]), int(found[at + 1] or 0)) for at in (1, 3))
    if start >= end and not (len(found[3]) == 1 and start[0] <= 12):
        return
    calendar = IN_FORCE.get()
    with suppress(ValueError):
        if calendar.wall(calendar.named(wall, zone)) == wall:
            return
    fix = "give one time, with UTC before any offset"
    raise ValueError(f"{quote(written)} could be a range, or name a time zone; {fix}")


def _not_a_time(value: object) -> ValueError:
    return ValueError(
        f'{quote(value)} is not a time; write minutes, "07:30", "25:30" or "2026-03-02T07:30"'
    )


def spreadsheet_span(cell: object) -> object:
    """A spreadsheet's time past 24:00 as a duration, not a day early in its calendar."""
    if isinstance(cell, dt.datetime) and cell.tzinfo is None and cell.year in (1900, 1904):
        return cell - (dt.datetime(1899, 12, 31) if cell.year == 1900 else dt.datetime(1904, 1, 1))
    return cell


def clock(minutes: float) -> str:
    """'07:30', or '01:30+1' on the next day. Rounds down, so a time stays inside its period.

    When the clocks have gone back, an hour's second pass names its zone: '02:30 CET'.
    """
    return _shown(IN_FORCE.get(), math.floor(minutes + TOLERANCE))


@lru_cache(maxsize=4096)  # a large plan shows each minute hundreds of times
def _shown(calendar: Calendar, whole: int) -> str:
    days, minute = divmod(int(calendar.wall(whole)), DAY)
    text = f"{minute // 60:02}:{minute % 60:02}" + (f"{days:+}" if days else "")
    return f"{text} {calendar.name_at(whole)}" if calendar.is_repeated(whole) else text


def whole_minutes(minutes: float) -> str:
    """'12 min'. A span that is more than nothing never reads as 0."""
    return "less than 1 min" if 0 < minutes < 1 - TOLERANCE else f"{minutes:,.0f} min"
