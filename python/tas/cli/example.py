"""`tas example`."""

import argparse
import sys

from tas.cli import exits
from tas.cli.outputs import add_output, require_outputs, write_outputs
from tas.io.json.json_files import to_json
from tas.io.reading import EXAMPLES, example
from tas.model.problem import Problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        nargs="?",
        choices=EXAMPLES,
        default=EXAMPLES[0],
        help="the paper's day (the default), or one of three synthetic days",
    )
    add_output(parser, Problem)


def run(args: argparse.Namespace) -> int:
    require_outputs(args, Problem)
    problem = example(args.name)
    if args.output:
        print(*write_outputs(args, problem), sep="\n")
    else:
        sys.stdout.buffer.write(to_json(problem))
    return exits.DONE
