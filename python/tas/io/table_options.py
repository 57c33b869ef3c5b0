"""The user's settings for the day's tables, and those that a site remembers."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence

from tas.io.encoding import require_encoding
from tas.io.tables import cells
from tas.io.tables.context import Reading
from tas.io.tables.headers import DAY_FIELDS, NAMED
from tas.io.tables.row_filter import conditions
from tas.model.errors import Fault, InputError
from tas.model.table_settings import TableSettings
from tas.model.text import quote, suggestion


def named_columns(columns: object, known: Sequence[str] = DAY_FIELDS) -> dict[str, str]:
    """Each header's field. A pair that is the wrong way round is turned."""
    fields = {}
    for header, name in text_pairs(
        columns, "columns", "headers to fields, as in {'Box ref': 'id'}"
    ):
        if name not in known and header in known:
            header, name = name, header
        fields[header] = _field(name, "columns", known)
    return fields


def named_defaults(defaults: object, known: Sequence[str] = DAY_FIELDS) -> dict[str, str]:
    pairs = text_pairs(defaults, "defaults", "fields to values, as in {'terminal': 'Pier 4'}")
    return {_field(name, "defaults", known): value for name, value in pairs if value}


def text_pairs(mapping: object, option: str, form: str) -> list[tuple[str, str]]:
    if mapping is not None and not isinstance(mapping, Mapping):
        raise InputError(f"must map {form}", option)
    return [(str(key).strip(), str(value).strip()) for key, value in (mapping or {}).items()]


def carried(headers: object) -> list[str]:
    if isinstance(headers, str) or not isinstance(headers, Iterable):
        return [] if headers is None else [str(headers)]
    return list(map(str, headers))


def _field(name: str, option: str, known: Sequence[str]) -> str:
    if name.lower() not in known:
        hint = suggestion(name, known) or f": {', '.join(known)}"
        raise InputError(f"{quote(name)} is not one of the fields{hint}", option)
    return name.lower()


def with_remembered(reading: Reading, site: TableSettings) -> Reading:
    """A reading that follows the site wherever the user's own settings are silent."""
    try:
        if site.encoding:
            require_encoding(site.encoding)
        columns, defaults = named_columns(site.columns), named_defaults(site.defaults)
        where = {
            cells.fold(each.header): each for each in (*conditions(site.where), *reading.where)
        }
    except InputError as error:
        raise InputError(Fault(f"tables.{error.source}", f.cause) for f in error.faults) from None
    # Today's header for a field replaces the one that is remembered.
    taken = {NAMED[name][0] for name in reading.columns.values()} - {"ignore"}
    columns = {header: name for header, name in columns.items() if NAMED[name][0] not in taken}
    return dataclasses.replace(
        reading,
        columns=columns | dict(reading.columns),
        defaults=defaults | dict(reading.defaults),
        where=list(where.values()),
        carry=list(dict.fromkeys((*site.carry, *reading.carry))),
        date_order=reading.date_order or site.date_order,
        skip_hidden=reading.skip_hidden or site.skip_hidden,
        encoding=reading.encoding or site.encoding,
    )
