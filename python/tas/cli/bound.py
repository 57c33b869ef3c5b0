"""`tas bound`."""

import argparse
import math
import time

from tas.cli import exits
from tas.cli.inputs import add_problem, read_problem
from tas.cli.progress import status_line
from tas.exact.background_bound import Bounding
from tas.model.errors import SolverError
from tas.model.options import number
from tas.model.text import counted, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="by default, it stops by itself"
    )


def run(args: argparse.Namespace) -> int:
    limit = None if args.time_limit is None else number("time_limit", args.time_limit)
    problem = read_problem(args)
    deadline = None if limit is None else time.monotonic() + limit
    with status_line("proving a bound"), Bounding(problem, deadline) as pending:
        bound = pending.collect()
    cost = math.floor(bound.cost * 100) / 100  # rounded down, so that it stays true
    currency = f" {printable(problem.prices.currency)}" if problem.prices.currency else ""
    if problem.name:
        print(printable(problem.name))
    print(f"Bound   {cost:,.2f}{currency}: no valid plan costs less")
    print(f"Fleet   no plan uses fewer than {counted(bound.trucks, 'truck')}")
    if pending.failure and not pending.interrupted:
        raise SolverError(f"the bound is true, but unfinished: {pending.failure}")
    return exits.INTERRUPTED if pending.interrupted else exits.DONE
