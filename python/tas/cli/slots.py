"""`tas slots`."""

import argparse

from tas.cli import exits
from tas.cli.inputs import add_problem, file_settings, read_problem
from tas.cli.progress import status_line
from tas.cli.search_flags import add_search_flags, search_keywords
from tas.io.reading import read_plan
from tas.studies.slots import slots


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add = parser.add_argument
    add("--top", type=int, default=5, metavar="N", help="how many requests to list (default 5)")
    add("--extra", type=int, default=2, metavar="N", help="the most slots in one (default 2)")
    add("--initial", metavar="PLAN", help="a plan to start from")
    add_search_flags(parser, without=("generations", "method", "partial", "parameters"))


def run(args: argparse.Namespace) -> int:
    problem = read_problem(args)
    initial = read_plan(args.initial, problem, **file_settings(args)) if args.initial else None
    with status_line("trying extra slots"):
        advice = slots(
            problem,
            top=args.top,
            extra=args.extra,
            initial=initial,
            **search_keywords(args, problem),
        )
    print(advice)
    return exits.INTERRUPTED if advice.interrupted else exits.DONE
