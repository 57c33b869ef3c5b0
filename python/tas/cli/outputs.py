"""The `--output` flag, shared by every command that writes files."""

import argparse
import os
from collections.abc import Sequence
from typing import Any

from tas.cli.inputs import input_paths
from tas.cli.progress import status_line
from tas.io.files import require_writable
from tas.model.errors import InputError
from tas.model.text import printable
from tas.planning.result import Result
from tas.writing import endings, require_ending, write


def add_output(parser: argparse.ArgumentParser, kind: type = Result) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        action="append",
        default=[],
        help=f"write a {', '.join(endings(kind))} file; may be repeated",
    )


def require_outputs(args: argparse.Namespace, kind: type = Result) -> None:
    require_paths(args, args.output, kind)


def require_paths(args: argparse.Namespace, paths: Sequence[str], kind: type | None) -> None:
    """Fail before any work if an output cannot be written, or would replace an input."""
    for path in paths:
        if kind is not None:
            require_ending(kind, path)
        for source in input_paths(args):
            if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
                raise InputError("is also an input; choose another name for the output", path)
        require_writable(path)


def write_outputs(args: argparse.Namespace, item: Any) -> list[str]:
    return write_paths(args.output, item)


def write_paths(paths: Sequence[str], item: Any) -> list[str]:
    """Write each file, and return the lines that say so."""
    for path in paths:
        with status_line(f"writing {printable(path)}"):
            write(item, path)
    return [f"Wrote   {printable(path)}" for path in paths]
