"""Each truck's route as a small drawing, from the places' coordinates alone."""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise

from tas.model.checked_plan import CheckedPlan
from tas.model.places import Place, Terminal
from tas.model.steps import base_of
from tas.model.timed import TruckDay
from tas.report.markup import in_batches, text

_WIDTH, _HEIGHT, _MARGIN = 300, 220, 26
_KM_PER_DEGREE = 111.2
_LEGEND = "Straight lines between stops, with north at the top. The base is dark, terminals green."

_Point = tuple[float, float]


def routes(result: CheckedPlan) -> str:
    """Nothing, unless some truck goes to two places that have coordinates."""
    figures = [
        (figure, len(day.trips))
        for day in result.report.trucks
        if (figure := _figure(day, base_of(result.problem, day)))
    ]
    grid = in_batches(figures, '<div class="routes">', "</div>")
    return f'<p class="legend">{_LEGEND}</p>{grid}' if figures else ""


def _figure(day: TruckDay, base: Place) -> str:
    stops = (place for trip in day.trips for place in (*(v.place for v in trip.visits), base))
    way = [next(same) for _, same in groupby((base, *stops), id)]
    located = {
        id(place): (place, (place.longitude, place.latitude))
        for place in way
        if place.latitude is not None and place.longitude is not None
    }
    if len(located) < 2:
        return ""
    drawn, km_per_unit = _projected([degrees for _, degrees in located.values()])
    points = dict(zip(located, drawn, strict=True))
    numbers = {key: number for number, key in enumerate(located, 1)}
    legs = dict.fromkeys(pairwise(points[id(place)] for place in way if id(place) in points))
    shapes = [_leg(*leg) for leg in legs]
    for key, (place, _) in reversed(located.items()):  # so that the base lies on top
        kind = "base" if place is base else "gate" if isinstance(place, Terminal) else "site"
        shapes.append(
            f'<g class="{kind}" transform="translate({points[key][0]:.0f} {points[key][1]:.0f})">'
            f'<circle r="9"/><text y="4">{numbers[key]}</text></g>'
        )
    caption = " → ".join(
        f"<b>{numbers[id(place)]}</b>&nbsp;{text(place.name)}"
        if id(place) in numbers
        else f"{text(place.name)} (not drawn)"
        for place in way
    )
    return (
        f'<figure id="route-{day.number}"><h3>Truck {text(day.name)}</h3>'
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" aria-hidden="true">{"".join(shapes)}'
        f"{_scale(km_per_unit)}</svg><figcaption>{caption}</figcaption></figure>"
    )


def _projected(degrees: Sequence[_Point]) -> tuple[list[_Point], float]:
    """The points in the drawing, and its kilometres per unit. A day's region is flat enough."""
    east, north = degrees[0]
    narrowing = math.cos(math.radians(north))
    xs = [((lon - east + 180) % 360 - 180) * narrowing * _KM_PER_DEGREE for lon, _ in degrees]
    ys = [(north - lat) * _KM_PER_DEGREE for _, lat in degrees]
    axes = ((xs, _WIDTH), (ys, _HEIGHT))
    km = max(1e-3, *((max(axis) - min(axis)) / (size - 2 * _MARGIN) for axis, size in axes))
    across, down = (
        [size / 2 + (at - middle) / km for at in axis]
        for axis, size in axes
        for middle in [(max(axis) + min(axis)) / 2]
    )
    return list(zip(across, down, strict=True)), km


def _leg(start: _Point, end: _Point) -> str:
    """The arrow stands past the middle, so that the ways there and back both show."""
    (x, y), dx, dy = start, end[0] - start[0], end[1] - start[1]
    where = f"translate({x + 0.6 * dx:.0f} {y + 0.6 * dy:.0f})"
    turn = f"rotate({math.degrees(math.atan2(dy, dx)):.0f})"
    return (
        f'<path d="M{x:.0f} {y:.0f}l{dx:.0f} {dy:.0f}"/>'
        f'<path d="M-5-4 1 0-5 4" transform="{where} {turn}"/>'
    )


def _scale(km_per_unit: float) -> str:
    room = km_per_unit * _WIDTH / 4
    power = 10.0 ** math.floor(math.log10(room))
    km = max((power * step for step in (2, 5) if power * step <= room), default=power)
    length, y = km / km_per_unit, _HEIGHT - 7
    return (
        f'<g class="scale"><path d="M8 {y}h{length:.0f}"/>'
        f'<text x="{length + 12:.0f}" y="{y + 3}">{km:g} km</text></g>'
    )
