"""`tas simulate`."""

import argparse
import inspect

from tas.cli import exits
from tas.cli.inputs import add_plan, add_problem, file_settings, read_problem
from tas.cli.outputs import add_output, require_outputs, write_outputs
from tas.cli.progress import status_line
from tas.io.reading import read_plan
from tas.studies.simulate import Simulation, simulate

_FLAGS = {
    "runs": "how many replays",
    "seed": "the same seed gives the same figures",
    "drive_spread": "how much a drive varies, as a share of its time",
    "turn_spread": "how much one stop's turn time varies",
    "hour_spread": "how much a terminal's hour varies, for all its trucks at once",
    "grace_min": "how long after its slot a gate still admits a truck",
    "miss_wait_min": "how long a truck that missed its slot waits outside",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_plan(parser)
    add_output(parser, Simulation)
    group = parser.add_argument_group("assumptions")
    for name, purpose in _FLAGS.items():
        default = inspect.signature(simulate).parameters[name].default
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=type(default),
            default=default,
            metavar="N",
            help=f"{purpose} (default {default:g})",
        )


def run(args: argparse.Namespace) -> int:
    require_outputs(args, Simulation)
    problem = read_problem(args)
    plan = read_plan(args.plan, problem, **file_settings(args))
    with status_line("simulating"):
        simulation = simulate(problem, plan, **{name: getattr(args, name) for name in _FLAGS})
    written = write_outputs(args, simulation)
    print(simulation, *written, sep="\n")
    return exits.DONE
