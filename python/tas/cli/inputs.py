"""The arguments that name a problem, shared by every command that takes one."""

import argparse
import sys
from functools import partial
from typing import Any

from tas.io.reading import read
from tas.io.tables.context import WARNING
from tas.io.tables.time_cells import ORDERS
from tas.model.calendar import IN_FORCE
from tas.model.problem import Problem
from tas.model.text import quote


def add_problem(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="the problem or site: .json or .xlsx")
    group = parser.add_argument_group("the day's tables (.csv, .tsv, .txt or .xlsx)")
    add = group.add_argument
    add("--orders", metavar="FILE", help="the boxes, in place of those in PROBLEM")
    add("--periods", metavar="FILE", help="the open slots, in place of those in PROBLEM")
    add("--date", metavar="DAY", help="the planning day, such as 2026-03-02")
    add("--date-order", choices=ORDERS, help="whether 02/03 is day first or month first")
    add(
        "--columns",
        metavar="HEADER=FIELD",
        type=_pair,
        action="append",
        default=[],
        help="say what a column is, as in 'Box ref=id' or 'Notes=ignore'; may be repeated",
    )
    add(
        "--where",
        metavar="HEADER=VALUE",
        action="append",
        default=[],
        help="keep only these rows, as in 'Status=Open' or 'Status!=Cancelled'; may be repeated",
    )
    add("--skip-hidden", action="store_true", help="leave out hidden and struck-out rows")
    add("--strict", action="store_true", help="make every warning an error")
    add("--encoding", metavar="NAME", help="the code page of files that are not Unicode, as in gbk")


def _pair(text: str) -> tuple[str, str]:
    header, equals, name = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{quote(text)} must be HEADER=FIELD, as in 'Box ref=id'")
    return header, name


def add_plan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="the plan: .json, .csv or .xlsx")


def read_problem(args: argparse.Namespace) -> Problem:
    tables = {"orders": args.orders, "periods": args.periods, "columns": dict(args.columns)}
    rows = {"where": args.where, "skip_hidden": args.skip_hidden}
    problem = read(args.problem, date=args.date, **tables, **rows, **file_settings(args))
    IN_FORCE.set(problem.calendar)  # for the rest of the command
    return problem


def file_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords that every reader takes."""
    settings = {name: getattr(args, name) for name in ("date_order", "encoding", "strict")}
    return settings | {"on_note": partial(_note, args.warnings)}


def _note(warnings: list[str], text: str) -> None:
    """Print a note now. A warning waits, for `main` to show it last."""
    if text.startswith(WARNING):
        warnings.append(text)
    else:
        print(text, file=sys.stderr)


def input_paths(args: argparse.Namespace) -> list[str]:
    """Every file that the command reads."""
    names = ("problem", "plan", "initial", "orders", "periods")
    return [path for name in names if (path := getattr(args, name, None))]
