"""The arguments that name a problem, shared by every command that takes one."""

import argparse

from tas.io.reading import read
from tas.model.problem import Problem


def add_problem(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="the problem file")


def read_problem(args: argparse.Namespace) -> Problem:
    return read(args.problem)


def input_paths(args: argparse.Namespace) -> list[str]:
    """Every file that the command reads."""
    names = ("problem", "plan", "initial", "orders", "periods")
    return [path for name in names if (path := getattr(args, name, None))]
