"""`tas sweep`."""

import argparse
import os
import pkgutil
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

from tas.cli import exits
from tas.cli.inputs import add_problem, read_problem
from tas.cli.outputs import add_output, require_outputs, require_paths, write_outputs
from tas.cli.progress import Status, status_line
from tas.cli.search_flags import add_search_flags, search_keywords
from tas.model.errors import InputError, TasError
from tas.model.text import printable, quote
from tas.studies.sweep import sweep
from tas.studies.sweep_axes import MAX_RUNS
from tas.studies.sweep_runs import fingerprint, run_once
from tas.studies.sweep_table import Sweep

if TYPE_CHECKING:
    from distributed import Client

_CONNECT_SECONDS = 10
_WATCH_SECONDS = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add = parser.add_argument
    add(
        "--vary",
        type=_axis,
        action="append",
        required=True,
        metavar="FIELD=VALUES",
        help="as in fixed_cost=200,300,400, speed_kmh=45:75:5 (from:to:step) or, for a group, "
        "electric.trucks=0,2,4; may be repeated",
    )
    add("--co2-along", metavar="FIELD", help="the varied field along which to price CO2 avoided")
    add_runs(parser, seeds=3)
    add_search_flags(parser, without=("bound",))


def add_runs(parser: argparse.ArgumentParser, seeds: int) -> None:
    add_output(parser, Sweep)
    add = parser.add_argument
    add("--seeds", type=int, default=seeds, metavar="N", help=f"runs per point (default {seeds})")
    add(
        "--checkpoint",
        metavar="FILE",
        help="keep the finished runs here; by default, in a file that is removed at the end",
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster (needs the dask extra)")


def _axis(text: str) -> tuple[str, list[float]]:
    name, _, values = text.rpartition("=")  # a group's name may hold anything
    cause = f"{quote(text)} must be like fixed_cost=200,300 or speed_kmh=45:75:5"
    return name, numbers(values, cause)


def numbers(values: str, cause: str) -> list[float]:
    try:
        if ":" not in values:
            return [float(value) for value in values.split(",")]
        first, last, step = map(Decimal, values.split(":"))  # decimal, so that 0.1 steps are exact
        step = step.copy_sign(last - first)
        steps = min(int((last - first) / step), MAX_RUNS)
        return [float(first + step * at) for at in range(steps + 1)]
    except (ValueError, ArithmeticError):
        raise argparse.ArgumentTypeError(cause) from None


def run(args: argparse.Namespace) -> int:
    if len(vary := dict(args.vary)) < len(args.vary):
        raise InputError("--vary names a field twice")
    return run_study(args, partial(sweep, co2_along=args.co2_along), vary)


def run_study(args: argparse.Namespace, study: Callable[..., Sweep], vary: object) -> int:
    require_outputs(args, Sweep)
    problem = read_problem(args)
    folder = os.path.dirname(args.output[0]) if args.output else ""
    own_file = os.path.join(folder, f"tas-sweep-{fingerprint(problem.to_dict(), vary)[:8]}.jsonl")
    checkpoint = args.checkpoint or own_file
    require_paths(args, [checkpoint], None)
    with _cluster(args.scheduler) as executor, status_line() as show:
        table = study(
            problem,
            vary,
            seeds=args.seeds,
            executor=executor,
            checkpoint=checkpoint,
            on_progress=lambda done, total: show(
                Status(f"{done:,} of {total:,} runs", done / total)
            ),
            **search_keywords(args, problem),
        )
    written = write_outputs(args, table)
    print(table, *written, sep="\n")
    if not table.complete:
        kept = f"the finished runs are in {printable(checkpoint)}"
        print(f"tas: interrupted; {kept}, and the same command resumes", file=sys.stderr)
        return exits.INTERRUPTED
    if not args.checkpoint:
        os.remove(own_file)
    return exits.DONE


@contextmanager
def _cluster(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs Dask; install tas with its 'dask' extra") from None
    cluster = f"the Dask cluster at {quote(address)}"
    try:
        with Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:
            _require_tas(client, cluster)
            with _telling_of_no_workers(client, cluster):
                yield client.get_executor(pure=False)
    except TasError:
        raise
    except (OSError, ValueError, ImportError, RuntimeError, CancelledError, KilledWorker) as error:
        cause = printable(str(error) or "its runs were cancelled")
        raise InputError(f"{cluster} failed: {cause}") from None


def _require_tas(client: "Client", cluster: str) -> None:
    """The scheduler unpickles each run too. The probe is Python's own, so it needs no tas."""
    for who, run_on in (("its scheduler", client.run_on_scheduler), ("a worker", client.run)):
        try:
            run_on(pkgutil.resolve_name, f"{run_once.__module__}:{run_once.__name__}")
        except ImportError as error:
            cause = f"{who} cannot import tas ({printable(str(error))})"
            advice = "install this version of tas for the scheduler and all workers"
            raise InputError(f"{cluster}: {cause}; {advice}") from None


@contextmanager
def _telling_of_no_workers(client: "Client", cluster: str) -> Iterator[None]:
    """The sweep waits on, since a cluster may start its workers only once it has work."""
    finished = threading.Event()

    def watch() -> None:
        had_workers = True
        with suppress(Exception):  # the sweep itself reports a cluster that is lost
            while not finished.is_set():
                has_workers = bool(client.nthreads())
                if had_workers and not has_workers:
                    waiting = "waiting for one (Ctrl-C stops)"
                    print(f"tas: {cluster} has no workers; {waiting}", file=sys.stderr, flush=True)
                had_workers = has_workers
                finished.wait(_WATCH_SECONDS)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join(_WATCH_SECONDS)  # it must not be asking while the client closes
