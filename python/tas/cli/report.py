"""`tas report`."""

import argparse

from tas.cli import exits
from tas.cli.check import verdict_lines
from tas.cli.inputs import add_plan, add_problem, file_settings, read_problem
from tas.cli.outputs import add_output, require_outputs, write_outputs
from tas.model.deliveries import broken_rules
from tas.planning.saved import read_result
from tas.report.summary import summary, totals


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_plan(parser)
    add_output(parser)
    parser.epilog = "A plan that breaks rules is written too, marked NOT VALID, with exit code 1."


def run(args: argparse.Namespace) -> int:
    require_outputs(args)
    problem = read_problem(args)
    result = read_result(args.plan, problem, **file_settings(args))
    written = write_outputs(args, result) or [
        "No file written; add --output plan.xlsx or plan.html"
    ]
    broken = broken_rules(result)
    lines = (
        [*totals(problem, result.report), *verdict_lines(broken)] if broken else [summary(result)]
    )
    print(*lines, *written, sep="\n")
    return exits.NO_PLAN if broken else exits.DONE
