"""Fit a site's gates to a log of visits."""

import dataclasses
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from tas.io.files import FilePath
from tas.io.log_files import read_gate_log
from tas.io.problem_files import read_problem
from tas.io.reading import OnNote, as_path, new_reading
from tas.io.table_options import named_columns, named_defaults, text_pairs
from tas.io.tables.headers import LOG_FIELDS
from tas.io.tables.log_table import LeftOutRow, Log
from tas.io.tables.row_filter import conditions
from tas.model import limits
from tas.model.calendar import Calendar
from tas.model.errors import Fault, InputError
from tas.model.origin import Origin
from tas.model.places import Terminal, TurnTime
from tas.model.problem import Problem
from tas.model.risk import Risk, Stakes
from tas.model.table_settings import DateOrder
from tas.model.text import counted, listed_briefly, quote
from tas.studies.gates import estimates
from tas.studies.gates.estimates import FEWEST_VISITS, Floats, Scatter, Stays, hourly_means
from tas.studies.gates.findings import Figure, Gate, Gates, Hour
from tas.studies.gates.plausible import Hours, plausible

_DOUBTFUL_SHARE = 0.1  # of a log's visits, left out as implausible


def learn_gates(
    site: Problem | FilePath,
    log: FilePath | Iterable[Any],
    *,
    date_order: DateOrder | None = None,
    columns: Mapping[str, str] | None = None,
    where: str | Iterable[str] | Mapping[str, Any] | None = None,
    defaults: Mapping[str, Any] | None = None,
    aliases: Mapping[str, str] | None = None,
    skip_hidden: bool = False,
    encoding: str | None = None,
    strict: bool = False,
    on_note: OnNote | None = None,
) -> Gates:
    """Learn turn times by hour, the minutes for a further box and the spreads from gate visits.

    `log` is a table as `read` takes one, and the keywords are those of `read`. Each row has a
    terminal, an arrival and a time out, and perhaps a time in and a number of boxes. `write` saves
    the new site. Raises InputError if no terminal has enough visits.
    """
    reading = new_reading(date_order, encoding, on_note, strict)
    reading.where, reading.skip_hidden = conditions(() if where is None else where), skip_hidden
    reading.columns = named_columns(columns, LOG_FIELDS)
    reading.defaults = named_defaults(defaults, LOG_FIELDS)
    reading.aliases = dict(text_pairs(aliases, "aliases", "other names to places"))
    if not isinstance(site, Problem):  # what a day's plan should be warned of is no matter here
        site = read_problem(as_path(site), {}, new_reading(date_order, encoding), site_only=True)
    source = os.fspath(log) if isinstance(log, str | os.PathLike) else "log"
    logged = read_gate_log(log, site, reading)
    with Calendar().in_force():
        gates, doubts = _fit(site, logged)
    if not any(gate.hours for gate in gates.terminals):
        cause = f"no terminal has {FEWEST_VISITS} visits to learn from"
        faults = [Fault(f"row {row.row}", row.cause) for row in gates.left_out]
        raise InputError(
            [Fault("", cause), *(fault for _, fault in reading.warnings), *faults], source
        )
    reading.warnings += [(source, Fault("", text)) for text in doubts]
    reading.raise_faults()
    gates = dataclasses.replace(gates, warnings=reading.hand_over_warnings())
    Origin(gates.warnings).warn()
    return gates


def _fit(site: Problem, log: Log) -> tuple[Gates, list[str]]:
    calendar, stakes = site.calendar, Stakes.of(site)
    stays, implausible = plausible(
        log.visits, {t.name: Hours.of(t, calendar) for t in site.terminals}
    )
    gates = [_gate(terminal, stays[terminal.name], calendar) for terminal in site.terminals]
    fitted = [(stays[gate.name], gate.extra_box_min.value) for gate in gates if gate.hours]
    scatter = [
        Scatter.of(each, _turns(each, extra)[each.hour_of_day] + extra * each.further)
        for each, extra in fitted
    ]
    found = estimates.spreads(scatter, stakes.hour_spread) if log.dated else (None, None)
    visits = sum(len(each.row) for each, _ in fitted)
    spreads = {
        name: Figure(getattr(stakes, name), visits, False)
        if value is None
        else Figure(min(round(value, 3), limits.MAX_SPREAD), visits, True)
        for name, value in zip(("turn_spread", "hour_spread"), found, strict=True)
    }
    learned = {name: figure.value for name, figure in spreads.items() if figure.learned}
    problem = site.replace(
        terminals=[_with(gate, t, calendar) for gate, t in zip(gates, site.terminals, strict=True)],
        risk=dataclasses.replace(site.risk or Risk(), **learned) if learned else site.risk,
    )
    left_out = tuple(sorted(log.left_out + implausible))
    result = Gates(
        problem=problem, terminals=tuple(gates), left_out=left_out, warnings=(), **spreads
    )
    return result, _doubts(log, gates, implausible)


def _turns(stays: Stays, extra_box_min: float) -> Floats:
    """The mean stay with one box, for each hour of the day."""
    return np.maximum(hourly_means(stays, stays.minutes - extra_box_min * stays.further), 1.0)


def _gate(terminal: Terminal, stays: Stays, calendar: Calendar) -> Gate:
    several, visits = int(np.count_nonzero(stays.further)), len(stays.row)
    extra = Figure(terminal.extra_box_min, several, False)
    if visits < FEWEST_VISITS:
        return Gate(terminal.name, visits, (), extra)
    if (slope := estimates.extra_box_min(stays)) is not None:
        extra = Figure(round(slope, 1), several, True)
    turns, timed = _turns(stays, extra.value), stays.where(~np.isnan(stays.queue))
    split = len(timed.row) >= FEWEST_VISITS
    if split:
        shares = np.minimum(hourly_means(timed, timed.queue) / _turns(timed, extra.value), 1)
    counts = [np.bincount(each.hour_of_day, minlength=24).tolist() for each in (stays, timed)]
    opens, closes = Hours.of(terminal, calendar)
    hours = []
    for hour in range(int(opens // 60), max(math.ceil(closes / 60), int(opens // 60) + 1)):
        start, at = max(opens, 60.0 * hour), hour % 24
        old = terminal.turn_time_at(calendar.minutes(start))
        share = shares[at] if split else old.queue_min / (old.queue_min + old.operation_min or 1)
        turn, queue = round(float(turns[at]), 1), round(float(turns[at] * share), 1)
        hours.append(Hour(start, queue, round(turn - queue, 1), counts[0][at], counts[1][at]))
    return Gate(
        terminal.name, visits, tuple(hours), extra, split, int(np.count_nonzero(stays.waited))
    )


def _with(gate: Gate, terminal: Terminal, calendar: Calendar) -> Terminal:
    by_start = {calendar.minutes(hour.start): hour for hour in gate.hours}  # clocks may skip one
    steps = tuple(
        TurnTime(start=start, queue_min=hour.queue_min, operation_min=hour.operation_min)
        for start, hour in by_start.items()
    )
    return dataclasses.replace(
        terminal, turn_times=steps or terminal.turn_times, extra_box_min=gate.extra_box_min.value
    )


def _doubts(log: Log, gates: list[Gate], implausible: list[LeftOutRow]) -> list[str]:
    doubts = []
    if len(implausible) > _DOUBTFUL_SHARE * len(log.visits):
        doubts.append(
            f"{len(implausible):,} of {counted(len(log.visits), 'visit')} are left out as "
            "implausible; check the log's columns, its time zone and the gates' hours"
        )
    if not log.dated:
        doubts.append("has no dates, so it cannot tell the spreads")
    doubled = [quote(gate.name) for gate in gates if gate.hours and gate.extra_box_min.value]
    if doubled and all(visit.boxes is None for visit in log.visits):
        doubts.append(
            f"has no numbers of boxes, so the turn times at {listed_briefly(doubled)} include "
            "further boxes, for which the site adds minutes again; --set boxes=1 if there were none"
        )
    return doubts
