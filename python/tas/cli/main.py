"""Pick the command, and turn its errors into messages and exit codes."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextvars import copy_context
from importlib import import_module

import tas
from tas.cli import exits
from tas.model.errors import InputError, InputWarning, NoPlanError, SolverError
from tas.model.text import printable

# Each command is a module of this package with `add_arguments(parser)` and `run(args)`.
COMMANDS = {
    "solve": "plan a day",
    "check": "price a plan and list the rules that it breaks",
    "bound": "prove a cost that no valid plan can beat",
    "slots": "find the extra slots that are worth asking a terminal for",
    "report": "turn a saved plan into a workbook, a table or a page",
    "replan": "plan the rest of a day that is under way",
    "simulate": "replay a plan with random delays, to see the risk of missed slots",
    "gates": "learn the turn times and spreads of a site from a log of gate visits",
    "reliability": "show what it costs to miss fewer slots",
    "compare": "compare the day with appointments and without",
    "sweep": "solve over a grid of prices, fleets or yards",
    "example": "write an example problem to start from",
}
_OUTPUT_FLAGS = ("output", "plan_with", "plan_without")


def main(argv: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else list(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    outputs: dict[str, object] = {}
    args = argparse.Namespace(warnings=[])
    try:
        _parser(arguments[0] if arguments else "").parse_args(arguments, args)
        outputs = {path: _stamp(path) for path in _outputs(args)}
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            code: int = copy_context().run(args.run, args)
        sys.stdout.flush()
    except (InputError, NoPlanError) as error:
        print(f"tas: {error}", file=sys.stderr)
        return exits.BAD_INPUT if isinstance(error, InputError) else exits.NO_PLAN
    except SolverError as error:
        print(f"tas: {error}", file=sys.stderr)
        return exits.SOLVER_FAILED
    except KeyboardInterrupt:
        written = ", ".join(path for path, stamp in outputs.items() if _stamp(path) != stamp)
        outcome = f"wrote {printable(written)}" if written else "nothing was written"
        print(f"tas: interrupted; {outcome}", file=sys.stderr)
        return exits.INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return exits.BROKEN_PIPE
    finally:
        for line in args.warnings:
            print(line, file=sys.stderr)
    return code


def _outputs(args: argparse.Namespace) -> list[str]:
    return [path for flag in _OUTPUT_FLAGS for path in getattr(args, flag, None) or ()]


def _stamp(path: str) -> object:
    """What changes when a file is written."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tas",
        description=tas.__doc__,
        epilog="Exit codes: 0 done, 1 no valid plan, 2 bad input, 3 the solver's process failed, "
        "130 interrupted.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"tas {tas.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name == chosen:  # only the chosen command pays for its imports
            module = import_module(f"tas.cli.{name}")
            module.add_arguments(command)
            import_module("tas.cli.inputs").add_partial_reading(command)
            command.set_defaults(run=module.run)
    return parser
