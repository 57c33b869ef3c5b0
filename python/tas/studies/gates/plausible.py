"""Which of a log's visits tell how long a stop takes."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.io.tables.log_table import LeftOutRow, LoggedVisit
from tas.model.calendar import Calendar
from tas.model.places import Terminal
from tas.model.times import DAY, TOLERANCE, clock, whole_minutes
from tas.studies.gates.estimates import FEWEST_VISITS, Stays, borrowing

_SHORTEST_MIN, _LONGEST_MIN, _MOST_BOXES = 2, 480, 4
_SIGMAS = 3.5  # leaves out 1 in 2,000 true visits, and so hardly moves a mean
_LEAST_FACTOR = 2.5  # however even a gate is, a visit within this factor is believed
_SIGMAS_PER_MAD = 1.4826
_PASSES = 8
_OWN_SIGMA_FROM = 50  # visits


class Hours(NamedTuple):
    """A gate's hours as its clocks show them, taken to be the same on every day."""

    opens: float
    closes: float

    @classmethod
    def of(cls, terminal: Terminal, calendar: Calendar) -> "Hours":
        return cls(calendar.wall(terminal.opens), calendar.wall(terminal.closes))

    def until_opening(self, time: float) -> float:
        return (self.opens - time) % DAY

    def are_open(self, time: float) -> bool:
        return (time - self.opens) % DAY <= self.closes - self.opens + TOLERANCE


class _Implausible(Exception):
    """Has the reason and the cause."""


def plausible(
    visits: Iterable[LoggedVisit], hours: Mapping[str, Hours]
) -> tuple[dict[str, Stays], list[LeftOutRow]]:
    """Each terminal's stays, and the rows that are left out."""
    left_out = []
    rows: dict[str, list[tuple[float, ...]]] = {name: [] for name in hours}
    for visit in visits:
        try:
            rows[visit.terminal].append(_stay(visit, hours[visit.terminal]))
        except _Implausible as error:
            left_out.append(LeftOutRow(visit.row, *error.args))
    stays = {name: Stays(*np.array(found).reshape(-1, 6).T) for name, found in rows.items()}
    for _ in range(_PASSES):  # many long visits hide the less long, until they are gone
        if not (outliers := _take_outliers(stays)):
            break
        left_out += outliers
    return stays, left_out


def _take_outliers(stays: dict[str, Stays]) -> list[LeftOutRow]:
    left_out: list[LeftOutRow] = []
    usual = {name: _usual(gate) for name, gate in stays.items() if len(gate.row) >= FEWEST_VISITS}
    ratios = {name: np.log(stays[name].minutes / minutes) for name, minutes in usual.items()}
    for name, ratio in ratios.items():
        peers = ratio if len(ratio) >= _OWN_SIGMA_FROM else np.concatenate([*ratios.values()])
        # Long visits widen only the upper half, so the lower caps the estimate.
        sigma = _SIGMAS_PER_MAD * np.median(np.abs(peers))
        if len(lower := -peers[peers < 0]):
            sigma = min(sigma, _SIGMAS_PER_MAD * np.median(lower))
        far, gate = np.abs(ratio) > max(_SIGMAS * sigma, np.log(_LEAST_FACTOR)), stays[name]
        left_out += [
            LeftOutRow(
                int(row),
                "too long" if took > typical else "too short",
                f"took {whole_minutes(took)}, where {whole_minutes(typical)} is usual",
            )
            for row, took, typical in zip(
                gate.row[far], gate.minutes[far], usual[name][far], strict=True
            )
        ]
        stays[name] = gate.where(~far)
    return left_out


def _stay(visit: LoggedVisit, hours: Hours) -> tuple[float, ...]:
    """The fields of `Stays`. A truck that waited for the gate to open counts from then."""
    until_in, until_out = visit.until_in, visit.until_out
    boxes = 1 if visit.boxes is None else visit.boxes
    if until_out < 0:
        raise _Implausible("out of order", "its time out is before its arrival")
    if until_in is not None and not 0 <= until_in <= until_out:
        raise _Implausible(
            "out of order", "its time in is not between its arrival and its time out"
        )
    if not 1 <= boxes <= _MOST_BOXES:
        raise _Implausible("boxes", f"has {boxes} boxes, where a stop has 1 to {_MOST_BOXES}")
    to_opening, waited = hours.until_opening(visit.arrival), 0.0
    if not hours.are_open(visit.arrival):
        if to_opening > (until_out if until_in is None else until_in) + TOLERANCE:
            span = f"{clock(hours.opens)} to {clock(hours.closes)}"
            served = f"came at {clock(visit.arrival % DAY)} and was served"
            raise _Implausible("gate closed", f"{served} outside the gate's hours, {span}")
        waited = to_opening
    elif 0 < to_opening < until_out and hours.closes - hours.opens < DAY - 1:
        raise _Implausible("overnight", "came before the gate closed, and left after it reopened")
    minutes = until_out - waited
    if not _SHORTEST_MIN <= minutes <= _LONGEST_MIN:
        reason = "too short" if minutes < _SHORTEST_MIN else "too long"
        raise _Implausible(reason, f"took {whole_minutes(minutes)}")
    enter = visit.arrival + waited
    at_closing = abs((enter - hours.opens) % DAY - (hours.closes - hours.opens)) < 1 / 120
    hour = (enter + TOLERANCE - at_closing) // 60
    queue = np.nan if until_in is None else max(0.0, until_in - waited)
    return visit.row, hour, minutes, queue, boxes - 1, waited


def _usual(stays: Stays) -> NDArray[np.float64]:
    """For each stay, the median of those like it in hour and boxes. No outlier moves that."""
    scale = 1 + stays.further / 2
    for _ in range(2):
        medians = _hourly_medians(stays, stays.minutes / scale)
        for further in np.unique(stays.further):
            if np.count_nonzero(alike := stays.further == further) >= FEWEST_VISITS:
                scale[alike] = np.median(stays.minutes[alike] / medians[alike])
    return scale * medians


def _hourly_medians(stays: Stays, values: NDArray[np.float64]) -> NDArray[np.float64]:
    hour, order = stays.hour_of_day, np.argsort(values)
    medians = np.zeros(24)
    for at, weights in enumerate(borrowing(hour)):
        medians[at] = values[order][weights[hour[order]].cumsum().searchsorted(0.5 - 1e-9)]
    return medians[hour]
