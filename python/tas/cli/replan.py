"""`tas replan`."""

import argparse
from functools import partial

from tas.cli.inputs import add_plan, add_problem, file_settings, read_problem, warn
from tas.cli.outputs import add_output, require_outputs
from tas.cli.progress import describe, status_line
from tas.cli.search_flags import add_search_flags, search_keywords
from tas.cli.solve import deliver
from tas.io.reading import read_plan
from tas.io.tables.context import WARNING
from tas.model.errors import InputError
from tas.model.text import quote
from tas.planning.replanning.events import ENDS, Missed
from tas.planning.replanning.replan import replan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_plan(parser)
    add_output(parser)
    add = parser.add_argument_group(
        "what has happened (the last three may be repeated)"
    ).add_argument
    add("--now", required=True, metavar="TIME", help="trips that began before this time stand")
    add(
        "--late",
        type=_late,
        action="append",
        default=[],
        metavar="TRUCK=DELAY",
        help="3=25 is 25 minutes late; 3=12:40 is free at 12:40; a truck's name will do",
    )
    add("--out", action="append", default=[], metavar="TRUCK", help="out for the day")
    add(
        "--missed",
        action="append",
        default=[],
        metavar="ID",
        help="a box that missed its slot; ID@TRUCK where several trucks took that order, and "
        "ID@collect or ID@drop to say at which end",
    )
    group = parser.add_argument_group(
        "what the orders and periods list",
        "By default the whole day, unless they hold no box delivered and no period used.",
    )
    add = partial(group.add_mutually_exclusive_group().add_argument, dest="remaining", default=None)
    add("--remaining", action="store_true", help="only boxes still to move and slots still open")
    add("--whole-day", action="store_false", help="delivered boxes and used slots too")
    add = parser.add_argument_group("what a change must save, per box").add_argument
    add("--slot-change-cost", type=float, metavar="COST", help="default: half the cost per box")
    add("--truck-change-cost", type=float, metavar="COST", help="default: a tenth of it")
    add_search_flags(parser, without=("method",))


def _late(text: str) -> tuple[str, float | str]:
    truck, _, delay = text.rpartition("=")
    try:
        if not truck:
            raise ValueError
        return truck, delay if ":" in delay else float(delay)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{quote(text)} must be like 3=25 or 3=12:40") from None


def _missed(text: str, ids: set[str]) -> Missed:
    """An id or a truck's name may itself hold an @."""
    if text in ids or "@" not in text[1:]:
        return text
    cuts = [at for at, char in enumerate(text) if char == "@" and text[:at] in ids]
    cut = cuts[-1] if cuts else text.index("@", 1)
    truck, _, end = text[cut + 1 :].rpartition("@")
    return (text[:cut], truck, end) if truck and end in ENDS else (text[:cut], text[cut + 1 :])


def run(args: argparse.Namespace) -> int:
    require_outputs(args)
    problem = read_problem(args)
    plan = read_plan(args.plan, problem, **file_settings(args))
    if len(dict(args.late)) < len(args.late):
        raise InputError("--late names a truck twice")
    ids = {order.id for order in problem.orders}

    def note(text: str) -> None:
        if text.startswith(WARNING):
            warn(args, text.removeprefix(WARNING))
        else:
            file_settings(args)["on_note"](text)

    with status_line() as show:
        result = replan(
            problem,
            plan,
            now=args.now,
            late=dict(args.late),
            out=args.out,
            missed=[_missed(text, ids) for text in args.missed],
            slot_change_cost=args.slot_change_cost,
            truck_change_cost=args.truck_change_cost,
            remaining=args.remaining,
            on_note=note,
            on_progress=lambda progress: show(describe(progress)),
            **search_keywords(args, problem),
        )
    return deliver(args, result)
