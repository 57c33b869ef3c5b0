"""`tas compare`."""

import argparse

from tas.cli import exits
from tas.cli.check import truck_table
from tas.cli.inputs import add_problem, read_problem
from tas.cli.outputs import add_output, require_outputs, require_paths, write_outputs, write_paths
from tas.cli.progress import describe, status_line
from tas.cli.search_flags import add_search_flags, search_keywords
from tas.planning.result import Result
from tas.studies.compare import Comparison, compare


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_output(parser, Comparison)
    for side in ("with", "without"):
        purpose = f"write the plan {side} appointments, as `tas solve` would"
        parser.add_argument(f"--plan-{side}", metavar="FILE", action="append", help=purpose)
    add_search_flags(parser, without=("bound",))


def run(args: argparse.Namespace) -> int:
    plans = {"with": args.plan_with or [], "without": args.plan_without or []}
    require_outputs(args, Comparison)
    require_paths(args, [*plans["with"], *plans["without"]], Result)
    problem = read_problem(args)
    with status_line() as show:
        both = compare(
            problem,
            on_progress=lambda progress: show(describe(progress)),
            **search_keywords(args, problem),
        )
    written = write_outputs(args, both)
    for side, result in both.sides().items():
        written += write_paths(plans[side], result)
    for side, result in both.sides().items():
        print(f"{side.capitalize()} appointments (times in minutes)")
        print(truck_table(result.report), end="\n\n")
    print(both, *written, sep="\n")
    return exits.DONE
