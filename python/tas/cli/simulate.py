"""`tas simulate`."""

import argparse

from tas.cli import exits
from tas.cli.inputs import add_plan, add_problem, file_settings, read_problem
from tas.cli.outputs import add_output, require_outputs, write_outputs
from tas.cli.progress import status_line
from tas.cli.search_flags import add_flags, given_flags
from tas.io.reading import read_plan
from tas.model.risk import PRICES, Stakes
from tas.replay.simulation import Simulation
from tas.studies.simulate import simulate

_ASSUMPTIONS = {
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
    add = parser.add_argument
    add("--runs", type=int, metavar="N", help="how many replays (default 10,000)")
    add("--seed", type=int, metavar="N", help="the same seed gives the same figures (default 0)")
    group = parser.add_argument_group("assumptions")
    for name, purpose in _ASSUMPTIONS.items():
        default = getattr(Stakes(), name) or 0
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=float,
            metavar="N",
            help=f"{purpose} (default: the site's, or {default:g})",
        )
    add_flags(parser, "prices of risk (default: the plan's, or the site's)", PRICES)


def run(args: argparse.Namespace) -> int:
    require_outputs(args, Simulation)
    problem = read_problem(args)
    plan = read_plan(args.plan, problem, **file_settings(args))
    with status_line("simulating"):
        keywords = given_flags(args, ("runs", "seed", *_ASSUMPTIONS, *PRICES))
        simulation = simulate(problem, plan, **keywords)
    written = write_outputs(args, simulation)
    print(simulation, *written, sep="\n")
    return exits.DONE
