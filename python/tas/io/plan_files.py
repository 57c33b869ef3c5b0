"""A saved plan, from JSON or from its table."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from tas.io.encoding import decode
from tas.io.files import blaming, is_workbook, read_bytes
from tas.io.json import json_files
from tas.io.tables import headers
from tas.io.tables.context import Reading
from tas.io.tables.plan_table import read_plan_table
from tas.io.tables.table_finder import file_table, find_table
from tas.io.tables.workbook_grids import workbook_grids
from tas.model.calendar import Calendar
from tas.model.origin import Origin
from tas.model.plan import FORMATS, Plan
from tas.model.problem import Problem

_FORMS: tuple[Literal["NFC", "NFD"], ...] = ("NFC", "NFD")
_TABLES = (".csv", ".tsv", ".txt")


def read_saved(path: str, problem: Problem | None, reading: Reading) -> tuple[Plan, dict[str, Any]]:
    """The plan, and all else that a JSON file says."""
    with (problem.calendar if problem else Calendar()).in_force():
        plan, values = _read(path, problem, reading)
    plan.origin = plan.origin._replace(warnings=reading.hand_over_warnings())
    return plan, values


def _read(path: str, problem: Problem | None, reading: Reading) -> tuple[Plan, dict[str, Any]]:
    data = read_bytes(path)
    names = []
    if problem:
        reading.day = problem.date
        names = [part.name for part in (*problem.places, *problem.fleet.groups)]
        names += [order.id for order in problem.orders]
    braced = data[:200].lstrip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe").startswith(b"{")
    if is_workbook(data):
        with blaming(path):
            sheets = workbook_grids(data, path)
            return read_plan_table(find_table(sheets, headers.PLAN, reading), problem, sheets), {}
    if path.lower().endswith(_TABLES) and not braced:
        table = file_table(data, path, headers.PLAN, reading, names)
        with blaming(path):
            return read_plan_table(table, problem), {}
    with blaming(path):
        text, note, doubtful = decode(data, reading.encoding, names)
        reading.note(path, note, doubtful)
        values, faults = json_files.load(text, FORMATS)
        plan = Plan.from_dict(values, reading.day, faults)
        if spellings := _other_forms(names, text):
            plan = Plan.from_dict(_respelt(plan.to_dict(), spellings))
        plan.origin = Origin(booked=json_files.saved_periods(values))
        return plan, values


def _other_forms(names: Sequence[str], text: str) -> dict[str, str]:
    """The problem's names by their other Unicode form, if the text has any: ü, or u and a mark."""
    known = set(names)
    forms = {
        other: name
        for name in known
        if not name.isascii()
        for form in _FORMS
        if (other := unicodedata.normalize(form, name)) not in known
    }
    return forms if forms and not forms.keys().isdisjoint(text.split('"')) else {}


def _respelt(value: Any, spellings: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _respelt(item, spellings) for key, item in value.items()}
    if isinstance(value, list):
        return [_respelt(item, spellings) for item in value]
    return spellings.get(value, value)
