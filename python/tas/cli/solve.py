"""`tas solve`."""

import argparse

from tas.cli import exits
from tas.cli.inputs import add_problem, file_settings, read_problem
from tas.cli.outputs import add_output, require_outputs, write_outputs
from tas.cli.progress import describe, status_line
from tas.cli.search_flags import add_search_flags, search_keywords
from tas.io.reading import read_plan
from tas.model.errors import SolverError
from tas.planning.result import Result
from tas.planning.solve import solve
from tas.report.summary import summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_output(parser)
    parser.add_argument("--initial", metavar="PLAN", help="a plan to start from")
    add_search_flags(parser)


def run(args: argparse.Namespace) -> int:
    require_outputs(args)
    problem = read_problem(args)
    initial = read_plan(args.initial, problem, **file_settings(args)) if args.initial else None
    with status_line() as show:
        result = solve(
            problem,
            initial=initial,
            on_progress=lambda progress: show(describe(progress)),
            **search_keywords(args, problem),
        )
    return deliver(args, result)


def deliver(args: argparse.Namespace, result: Result) -> int:
    """Write the files before printing, so that a closed pipe cannot lose the plan."""
    written = write_outputs(args, result)
    print(summary(result), *written, sep="\n")
    if result.failure and result.stop_reason != "interrupted":
        raise SolverError(f"the plan is valid, but the work is unfinished: {result.failure}")
    return exits.INTERRUPTED if result.stop_reason == "interrupted" else exits.DONE
