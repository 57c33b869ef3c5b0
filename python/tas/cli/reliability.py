"""`tas reliability`."""

import argparse

from tas.cli.inputs import add_problem
from tas.cli.search_flags import add_search_flags
from tas.cli.sweep import add_runs, numbers, run_study
from tas.model.text import quote
from tas.studies.reliability import MISS_COSTS, reliability


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "--miss-costs",
        type=_prices,
        default=MISS_COSTS,
        metavar="VALUES",
        help="the prices of a missed slot, as a list or as from:to:step "
        f"(default {','.join(map(str, MISS_COSTS))})",
    )
    add_runs(parser, seeds=1)
    add_search_flags(parser, without=("bound", "method", "miss_cost"))


def _prices(text: str) -> list[float]:
    return numbers(text, f"{quote(text)} must be like 0,50,100 or 0:200:50")


def run(args: argparse.Namespace) -> int:
    return run_study(args, reliability, args.miss_costs)
