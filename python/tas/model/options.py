"""Checks on the numbers that callers pass as options."""

import datetime as dt
import numbers

from tas.model import limits
from tas.model.errors import InputError
from tas.model.text import quote
from tas.model.times import to_minutes
from tas.model.validation import plain


def whole(name: str, value: object, least: int, most: int = limits.MAX_NUMBER) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {quote(value)}")
    if not least <= int(value) <= most:
        raise InputError(f"{name} must be from {least:,} to {most:,}, not {quote(value)}")
    return int(value)


def number(name: str, value: object, most: float = limits.MAX_NUMBER) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {quote(value)}")
    if value < 0 or not value <= most:
        raise InputError(f"{name} must be from 0 to {most:,}, not {quote(value)}")
    return float(value)


def time_of_day(name: str, value: object, day: dt.date | None) -> float:
    try:
        minutes = to_minutes(plain(value), day)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    if not 0 <= minutes <= limits.MAX_MINUTE:
        raise InputError(f"{name}: {quote(value)} is not on or soon after the planning day")
    return minutes
