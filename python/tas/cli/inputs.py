"""The arguments that name a problem, shared by every command that takes one."""

import argparse
import sys
from contextlib import suppress
from functools import partial
from typing import Any

from tas.io.day_tables import TABLES
from tas.io.reading import read
from tas.io.tables.context import WARNING
from tas.io.tables.time_cells import ORDERS
from tas.model.calendar import IN_FORCE
from tas.model.errors import InputError
from tas.model.problem import Problem
from tas.model.text import quote

_REPEATED: dict[str, Any] = {"action": "append", "default": []}


def add_problem(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="the problem or site: .json or .xlsx")
    add = parser.add_argument_group(
        "the day's tables (.csv, .txt, .xlsx, .xls or .ods)"
    ).add_argument
    add("--orders", metavar="FILE", help="the boxes, in place of those in PROBLEM")
    add("--periods", metavar="FILE", help="the open slots, in place of those in PROBLEM")
    add("--trucks", metavar="FILE", help="who is working today, in place of the trucks in PROBLEM")
    add("--sites", metavar="FILE", help="more customers and depots")
    add("--distances", metavar="FILE", help="a list of From, To, km and minutes")
    add("--date", metavar="DAY", help="the planning day, such as 2026-03-02")
    add("--strict", action="store_true", help="make every warning an error")
    group = parser.add_argument_group("how to read them (the first five may be repeated)")
    add = group.add_argument
    add("--carry", metavar="HEADER", help="show this column of yours in the reports", **_REPEATED)
    add_table_settings(group, "Box ref=id")
    add("--remember", metavar="FILE", help="write the site with these settings: .json or .xlsx")


def add_table_settings(group: argparse._ArgumentGroup, column_example: str) -> None:
    add = group.add_argument

    def add_pairs(flag: str, form: str, example: str, purpose: str, last: bool = False) -> None:
        parse = partial(_pair, f"{form}, as in '{example}'", last)
        add(flag, metavar=form, type=parse, help=f"{purpose}, as in '{example}'", **_REPEATED)

    add_pairs(
        "--columns", "HEADER=FIELD", column_example, "say what a column is, or ignore it", True
    )
    add_pairs("--set", "FIELD=VALUE", "terminal=Pier 4", "fill a field in all rows that lack it")
    add_pairs("--alias", "NAME=PLACE", "APMT=APM Terminals", "another name for a place")
    add(
        "--where",
        metavar="HEADER=VALUE",
        help="keep only these rows, as in 'Status=Open' or 'Status!=Cancelled'",
        **_REPEATED,
    )
    add("--skip-hidden", action="store_true", help="leave out hidden and struck-out rows")
    add("--date-order", choices=ORDERS, help="whether 02/03 is day first or month first")
    add("--encoding", metavar="NAME", help="the code page of files that are not Unicode, as in gbk")


def add_partial_reading(parser: argparse.ArgumentParser) -> None:
    """A command that plans nothing must still read the tables that a partial plan was made from."""
    if parser.get_default("carry") is not None:
        with suppress(argparse.ArgumentError):  # it has the flag already
            purpose = "leave out the rows that cannot be read"
            parser.add_argument("--partial", action="store_true", dest="skip_unread", help=purpose)


def _pair(form: str, at_last_sign: bool, text: str) -> tuple[str, str]:
    key, equals, value = text.rpartition("=") if at_last_sign else text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{quote(text)} must be {form}")
    return key, value


def add_plan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="the plan: .json, .csv or .xlsx")


def read_problem(args: argparse.Namespace) -> Problem:
    tables = {name: getattr(args, name) for name in TABLES}
    settings = {
        "columns": dict(args.columns),
        "defaults": dict(args.set),
        **{name: getattr(args, name) for name in ("where", "carry", "skip_hidden")},
    }
    problem = read(
        args.problem,
        date=args.date,
        aliases=dict(args.alias),
        partial=any(getattr(args, name, False) for name in ("partial", "skip_unread")),
        **tables,
        **settings,
        **file_settings(args),
    )
    if args.remember:
        from tas.cli.remember import remember

        others = [path for path in input_paths(args) if path != args.problem]
        remember(args, settings, others)
    IN_FORCE.set(problem.calendar)  # for the rest of the command
    return problem


def file_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords that every reader takes."""
    settings = {name: getattr(args, name) for name in ("date_order", "encoding", "strict")}
    return settings | {"on_note": partial(_note, args.warnings)}


def warn(args: argparse.Namespace, doubt: str) -> None:
    if args.strict:
        raise InputError(doubt)
    args.warnings.append(WARNING + doubt)


def _note(warnings: list[str], text: str) -> None:
    """Print a note now. A warning waits, for `main` to show it last."""
    if text.startswith(WARNING):
        warnings.append(text)
    else:
        print(text, file=sys.stderr)


def input_paths(args: argparse.Namespace) -> list[str]:
    """Every file that the command reads."""
    names = ("problem", "plan", "initial", "log", *TABLES)
    return [path for name in names if (path := getattr(args, name, None))]
