"""Times as people type and read them. Inside tas, a time is minutes from the day's midnight."""

import datetime as dt
import math
import re

from tas.model.text import quote
from tas.model.zones import has_zone, zone_error

TOLERANCE = 1e-6  # of each comparison that `check` makes
NOISE = TOLERANCE / 10  # of each comparison that the compiled core makes
DAY = 1440

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?\+(\d{1,3})d?)?")
_MINUTES = re.compile(r"-?\d{1,12}(\.\d+)?")
_DATED = re.compile(r"\d{4}-\d\d-\d\d[T ]\d.*")
# The dates that strptime and databases put on a time that has none.
NO_DATE = (dt.date(1900, 1, 1), dt.date(1899, 12, 30), dt.date(1899, 12, 31))


def to_minutes(value: object, day: dt.date | None = None) -> float:
    """Read minutes, "07:30", "25:30", "01:30+1", or a date-time against the planning `day`.

    A date-time before that day gives a negative number. Raises ValueError with the cause.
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
        case dt.datetime() | dt.time() if value.tzinfo is not None:
            raise zone_error(quote(value.isoformat()))
        case dt.datetime() if value.date() in NO_DATE:
            return to_minutes(value.time())
        case dt.datetime():
            return _dated_to_minutes(value, day)
        case dt.time():
            return value.hour * 60 + value.minute + (value.second + value.microsecond / 1e6) / 60
        case dt.timedelta():
            return value.total_seconds() / 60
    raise _not_a_time(value)


def _text_to_minutes(text: str, day: dt.date | None) -> float:
    if (found := _CLOCK.fullmatch(text)) and not (found[4] and has_zone(text)):
        hours, minutes, seconds, days = (float(part or 0) for part in found.groups())
        return days * DAY + hours * 60 + minutes + seconds / 60
    if _MINUTES.fullmatch(text):
        if re.fullmatch(r"0\d+(\.\d+)?|\d\d?\.[0-5]\d", text):
            raise ValueError(f'{quote(text)} could be minutes or a clock time; write "07:30"')
        return float(text)
    if not _DATED.fullmatch(text):
        raise _not_a_time(text)
    try:
        moment = dt.datetime.fromisoformat(text)
    except ValueError:
        raise _not_a_time(text) from None
    return _dated_to_minutes(moment, day)


def _dated_to_minutes(moment: dt.datetime, day: dt.date | None) -> float:
    shown = quote(moment.isoformat())
    if day is None:
        raise ValueError(f"{shown} has a date, so the planning day must be given as 'date'")
    if moment.tzinfo is not None:
        raise zone_error(shown)
    return (moment - dt.datetime.combine(day, dt.time())).total_seconds() / 60


def _not_a_time(value: object) -> ValueError:
    if isinstance(value, str) and has_zone(value):
        return zone_error(quote(value))
    return ValueError(
        f'{quote(value)} is not a time; write minutes, "07:30", "25:30" or "2026-03-02T07:30"'
    )


def spreadsheet_span(cell: object) -> object:
    """A spreadsheet's time past 24:00 as a duration, not a day early in its calendar."""
    if isinstance(cell, dt.datetime) and cell.tzinfo is None and cell.year in (1900, 1904):
        return cell - (dt.datetime(1899, 12, 31) if cell.year == 1900 else dt.datetime(1904, 1, 1))
    return cell


def clock(minutes: float) -> str:
    """'07:30', or '01:30+1' on the next day. Rounds down, so a time stays inside its period."""
    days, minute = divmod(math.floor(minutes + TOLERANCE), DAY)
    return f"{minute // 60:02}:{minute % 60:02}" + (f"{days:+}" if days else "")
