"""The `--output` flag, shared by every command that writes files."""

import argparse
import os

from tas.cli.inputs import input_paths
from tas.io.files import require_writable
from tas.model.errors import InputError
from tas.model.problem import Problem
from tas.model.result import Result
from tas.model.text import printable
from tas.report.writing import ENDINGS, require_ending, write


def add_output(parser: argparse.ArgumentParser, endings: tuple[str, ...] = ENDINGS[Result]) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        action="append",
        default=[],
        help=f"write a {', '.join(endings)} file; may be repeated",
    )


def require_outputs(args: argparse.Namespace, kind: type | None = Result) -> None:
    """Fail before any work if an output cannot be written, or would replace an input."""
    for path in args.output:
        if kind is not None:
            require_ending(kind, path)
        for source in input_paths(args):
            if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
                raise InputError("is also an input; choose another name for the output", path)
        require_writable(path)


def write_outputs(args: argparse.Namespace, item: Result | Problem) -> list[str]:
    """Write each output, and return the lines that say so."""
    for path in args.output:
        write(item, path)
    return [f"Wrote   {printable(path)}" for path in args.output]
