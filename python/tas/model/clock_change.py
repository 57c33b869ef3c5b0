"""Keep a site's hours right on a day when the clocks change."""

from itertools import pairwise
from typing import Any

from tas.model.calendar import Calendar
from tas.model.raw_values import Values, items, minutes, records
from tas.model.validation import planning_day
from tas.model.zones import site_zone

_TIMES = {"opens", "closes", "start", "end", "starts_from", "back_by", "earliest", "latest"}
_TIMES |= {"ready", "collect_by", "deliver_from", "due"}
_USERS_OWN = ("notes", "quota_by_type", "tables", "distance_km", "travel_min")


def calendar_of(values: Values) -> Calendar:
    """The calendar of values that are not validated yet."""
    zone = given if isinstance(given := values.get("time_zone"), str) else None
    try:
        if zone is not None:  # one that is not found is sought among all the zones, which is slow
            site_zone(zone)
    except ValueError:
        zone = None
    return Calendar(planning_day(values), zone)


def moved(value: Any, old: Calendar, new: Calendar, key: object = None) -> Any:
    """Plain values whose minutes show the same clock times on another calendar."""
    if old == new or not (old.zone or new.zone) or key in _USERS_OWN:
        return value
    if isinstance(value, dict):
        return {name: moved(item, old, new, name) for name, item in value.items()}
    if isinstance(value, list):
        return [moved(item, old, new) for item in value]
    is_time = key in _TIMES and type(value) in (int, float)
    return new.minutes(old.wall(value)) if is_time else value


def drop_skipped_steps(values: Values, calendar: Calendar) -> None:
    """Leave out the periods and turn times of the hour that the clocks skip."""

    def is_skipped(start: float | None, end: float | None) -> bool:
        if start is None or start != end:
            return False
        return calendar.wall(start) - calendar.wall(start - 1) > 2

    day = calendar.day
    for _, terminal in records(values, "terminals") if calendar.zone else ():
        periods, turns = items(terminal, "periods"), items(terminal, "turn_times")
        if not all(isinstance(step, dict) for step in (*periods, *turns)):
            continue
        periods[:] = [
            period
            for period in periods
            if not is_skipped(minutes(period, "start", day), minutes(period, "end", day))
        ]
        last: Values = {}
        turns[:] = [
            turn
            for turn, after in pairwise([*turns, last])
            if not is_skipped(minutes(turn, "start", day), minutes(after, "start", day))
        ]
