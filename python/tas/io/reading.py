"""The public readers. What each kind of file needs is imported on first use."""

import dataclasses
import datetime as dt
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, get_args

from tas.io.files import FilePath
from tas.io.tables.context import Reading
from tas.model.errors import InputError
from tas.model.problem import Problem, require_problem
from tas.model.table_settings import DateOrder
from tas.model.text import quote
from tas.model.validation import plain

if TYPE_CHECKING:
    from tas.model.plan import Plan

EXAMPLES = ("fan2019", "depot-small", "shuttle-small", "haulier-small")

OnNote = Callable[[str], object]
Source = FilePath | Iterable[Any] | None


def read(
    path: FilePath,
    *,
    orders: Source = None,
    periods: Source = None,
    trucks: Source = None,
    sites: Source = None,
    distances: Source = None,
    date: dt.date | str | None = None,
    date_order: DateOrder | None = None,
    columns: Mapping[str, str] | None = None,
    where: str | Iterable[str] | Mapping[str, Any] | None = None,
    defaults: Mapping[str, Any] | None = None,
    aliases: Mapping[str, str] | None = None,
    carry: str | Iterable[str] | None = None,
    skip_hidden: bool = False,
    partial: bool = False,
    encoding: str | None = None,
    strict: bool = False,
    on_note: OnNote | None = None,
) -> Problem:
    """Read a problem from JSON or a workbook. Raises InputError with every fault in it.

    `orders`, `periods` and `trucks` replace those parts with a table, and `sites` and `distances`
    add to them. A table is a text file, a workbook, a list of rows, or a DataFrame. `date` sets
    the planning day. `date_order` ("dmy" or "mdy"), `columns` ({header: field}), `defaults`
    ({field: value}), `aliases` ({other name: place}) and `encoding` settle what a file leaves
    open. The columns named in `carry` become the orders' notes. `on_note` is called with each
    remark on how a file was read, such as which column was taken for what.

    `where` keeps only some rows, as in "Status=Open", and `skip_hidden` leaves out those that are
    hidden or struck out. With `partial`, a row that cannot be read is left out, and the reports
    list it. What could make the plan wrong is an InputWarning, or with `strict` an InputError.
    """
    from tas.io.problem_files import read_problem

    reading = new_reading(date_order, encoding, on_note, strict)
    reading.skip_hidden, reading.partial = skip_hidden, partial
    reading.day_is_given = date is not None
    if any(option is not None for option in (where, columns, defaults, aliases, carry)):
        from tas.io.table_options import carried, named_columns, named_defaults, text_pairs
        from tas.io.tables.row_filter import conditions

        reading.where, reading.carry = conditions(() if where is None else where), carried(carry)
        reading.columns, reading.defaults = named_columns(columns), named_defaults(defaults)
        reading.aliases = dict(text_pairs(aliases, "aliases", "other names to places"))
    if date is not None:
        from tas.io.tables.time_cells import read_date

        try:
            reading.day = read_date(plain(date), date_order)
        except ValueError as error:
            raise InputError(str(error), "date") from None
    sources = {"orders": orders, "periods": periods, "trucks": trucks, "sites": sites}
    tables = {k: v for k, v in (sources | {"distances": distances}).items() if v is not None}
    problem = read_problem(as_path(path), tables, reading)
    problem.origin.warn()
    return problem


def read_plan(
    path: FilePath,
    problem: Problem | None = None,
    *,
    date_order: DateOrder | None = None,
    encoding: str | None = None,
    strict: bool = False,
    on_note: OnNote | None = None,
) -> "Plan":
    """Read a plan from JSON, or from the table that `write` puts in a .csv or .xlsx file.

    The problem gives the planning day and the spelling of names. The keywords are as in `read`.
    """
    from tas.io.plan_files import read_saved

    if problem is not None:
        require_problem(problem)
    plan, _ = read_saved(as_path(path), problem, new_reading(date_order, encoding, on_note, strict))
    plan.origin.warn()
    return plan


def example(name: str = "fan2019", *, risk: bool = True) -> Problem:
    """A problem that ships with tas: the paper's "fan2019", or a synthetic day.

    "depot-small" only delivers, "shuttle-small" also collects, and "haulier-small" has customers
    and a mixed fleet. Those two have a price for misses, spreads and grace, unless `risk` is False.
    """
    if name not in EXAMPLES:
        raise InputError(f"no example is called {quote(name)}; choose from {', '.join(EXAMPLES)}")
    from importlib import resources

    with resources.as_file(resources.files("tas") / "examples" / f"{name}.json") as path:
        problem = read(path)
    if risk or problem.risk is None:
        return problem
    gates = [dataclasses.replace(gate, grace_min=0.0) for gate in problem.terminals]
    return problem.replace(risk=None, terminals=gates)


def as_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    return os.fsdecode(path)


def new_reading(
    date_order: DateOrder | None = None,
    encoding: str | None = None,
    on_note: OnNote | None = None,
    strict: bool = False,
) -> Reading:
    if date_order not in (None, *get_args(DateOrder)):
        raise InputError(f"must be 'dmy' or 'mdy', not {quote(date_order)}", "date_order")
    if encoding is not None:
        from tas.io.encoding import require_encoding

        require_encoding(encoding)
    if on_note is not None and not callable(on_note):
        raise InputError(f"must be a function, such as print, not {quote(on_note)}", "on_note")
    return Reading(date_order=date_order, encoding=encoding, strict=strict, on_note=on_note)
