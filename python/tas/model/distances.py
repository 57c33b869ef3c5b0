"""Estimates for the distances and travel times that a problem leaves out."""

import math
from itertools import permutations
from typing import Any

from tas.model.errors import Fault, InputError
from tas.model.raw_values import Values, items
from tas.model.text import counted, listed_briefly, quote

DETOUR_FACTOR = 1.3
_EARTH_KM = 6371.0
_FAR_KM = 1000  # farther than a truck goes and returns in a day

Point = tuple[float, float]


def fill_distances(values: Values, listed: bool = False) -> tuple[str, ...]:
    """Fill the gaps in values that are not validated yet, and return the warnings.

    A gap is a null, a matrix that ends before the last places, or no matrix at all. Where the
    distances were `listed` in tables, one without coordinates may go by way of a third place.
    """
    places = [values.get("yard"), *items(values, "terminals"), *items(values, "sites")]
    points = [_point(place) for place in places]
    factor = values.get("detour_factor") or DETOUR_FACTOR
    if not (listed or any(points)) or not _is_number(factor):
        return ()
    km = padded(values.get("distance_km") or [], len(places))
    if km is None:
        return ()
    estimated, joined, hubs = {}, {}, range(1 + len(items(values, "terminals")))
    for a, b in _gaps(km):
        here, there = points[a], points[b]
        if a == b:
            km[a][b] = 0.0
        elif here and there:
            km[a][b] = estimated[a, b] = estimate(here, there, factor)
        elif listed and (ways := _ways(km, a, b, hubs)):
            joined[a, b] = min(ways)
        else:
            lacking = _name(places, b if here else a)
            cause = f"has none from {_name(places, a)} to {_name(places, b)}"
            fix = f"give it, or the latitude and longitude of {lacking}"
            raise InputError([Fault("distance_km", f"{cause}; {fix}")])
    for (a, b), length in joined.items():
        km[a][b] = length
    values["distance_km"] = km
    _fill_travel_times(values)
    if not joined:
        return _warnings(places, estimated, factor)
    a, b = next(iter(joined))
    return (
        *_warnings(places, estimated, factor),
        f"{counted(len(joined), 'distance')} not given, such as from {_name(places, a)} to "
        f"{_name(places, b)}, estimated by way of the yard or a terminal",
    )


def _ways(km: list[list[Any]], a: int, b: int, hubs: range) -> list[float]:
    legs = ((km[a][hub], km[hub][b]) for hub in hubs)
    return [sum(pair) for pair in legs if all(map(_is_number, pair))]


def without_estimates(problem: Any) -> dict[str, list[list[float | None]]]:
    """A problem's matrices with the gaps that `fill_distances` would fill as they are."""
    points = [_point({"latitude": p.latitude, "longitude": p.longitude}) for p in problem.places]
    factor, speed = problem.detour_factor or DETOUR_FACTOR, problem.fleet.speed_kmh
    km, times = ([list(row) for row in m or ()] for m in (problem.distance_km, problem.travel_min))
    located = [(at, point) for at, point in enumerate(points) if point]
    for (a, here), (b, there) in permutations(located, 2):
        if km[a][b] == estimate(here, there, factor):
            if times and times[a][b] == 60 * km[a][b] / speed:
                times[a][b] = None
            km[a][b] = None
    return {"distance_km": km} | ({"travel_min": times} if times else {})


def _fill_travel_times(values: Values) -> None:
    km, fleet = values["distance_km"], values.get("fleet")
    speed: Any = fleet.get("speed_kmh") if isinstance(fleet, dict) else None
    times = padded(values.get("travel_min"), len(km))
    if times and _is_number(speed) and speed > 0:
        for a, b in _gaps(times):
            times[a][b] = 60 * km[a][b] / speed if _is_number(km[a][b]) else 0.0
        values["travel_min"] = times


def _warnings(
    places: list[Any], estimated: dict[tuple[int, int], float], factor: float
) -> tuple[str, ...]:
    if not estimated:
        return ()
    (a, b), longest = max(estimated.items(), key=lambda item: item[1])
    later = sorted({max(pair) for pair in estimated})
    named = listed_briefly([_name(places, at) for at in later], 5)
    text = (
        f"{counted(len(estimated), 'distance')} estimated as {factor:g} times the straight line, "
        f"to and from {named}; the site's detour factor sets this"
    )
    far = f"{_name(places, a)} is {longest:,.0f} km from {_name(places, b)}"
    return (text, f"{far}; check their latitude and longitude")[: 1 + (longest > _FAR_KM)]


def _gaps(matrix: list[list[Any]]) -> list[tuple[int, int]]:
    rows = ((a, row) for a, row in enumerate(matrix) if None in row)
    return [(a, b) for a, row in rows for b, value in enumerate(row) if value is None]


def padded(matrix: object, size: int) -> list[list[Any]] | None:
    """A square matrix, grown to this size."""
    if not isinstance(matrix, list) or len(matrix) > size:
        return None
    if not all(isinstance(row, list) and len(row) == len(matrix) for row in matrix):
        return None
    return [row + [None] * (size - len(row)) for row in matrix + [[]] * (size - len(matrix))]


def _name(places: list[Any], at: int) -> str:
    name = places[at].get("name") if isinstance(places[at], dict) else None
    return "the yard" if name is None else quote(name)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e18


def _point(place: Any) -> Point | None:
    point: Any = (place.get("latitude"), place.get("longitude")) if isinstance(place, dict) else ()
    if not point or not all(map(_is_number, point)):
        return None
    return point[0], point[1]


def estimate(here: Point, there: Point, factor: float) -> float:
    """Kilometres by road, from latitudes and longitudes."""
    a, b = ([math.radians(degrees) for degrees in point] for point in (here, there))
    north, east = math.sin((b[0] - a[0]) / 2), math.sin((b[1] - a[1]) / 2)
    half_chord = math.sqrt(abs(north**2 + math.cos(a[0]) * math.cos(b[0]) * east**2))
    return round(factor * 2 * _EARTH_KM * math.asin(min(1.0, half_chord)), 2)
