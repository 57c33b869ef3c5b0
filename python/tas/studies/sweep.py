"""Solve a day over a grid of prices, fleets and yards."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import closing
from typing import Any, Unpack

from tas.io.files import FilePath
from tas.model.calendar import in_local_time
from tas.model.errors import InputError
from tas.model.options import whole
from tas.model.problem import Problem, require_problem
from tas.model.risk import PRICES
from tas.planning.exact_method import refuse_unmodelled
from tas.search.options import RunKeywords, checked_options
from tas.search.paper import refuse_unpublished
from tas.studies.sweep_axes import MAX_RUNS, Point, at_point, axes_of, co2_axis
from tas.studies.sweep_runs import Checkpoint, Run, fingerprint, run_once
from tas.studies.sweep_table import Sweep, tabulate


@in_local_time
def sweep(
    problem: Problem,
    vary: Mapping[str, Iterable[float]],
    *,
    seeds: int = 3,
    seed: int = 0,
    co2_along: str | None = None,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
    on_progress: Callable[[int, int], object] | None = None,
    **options: Unpack[RunKeywords],
) -> Sweep:
    """Solve every combination of the values in `vary`, with `seeds` seeds from `seed` on.

    - vary: numeric fields of the fleet, prices, yard or risk, as in {"speed_kmh": [50, 60]}.
      A group's field follows its name, as in {"electric.trucks": [0, 2, 4]}.
    - co2_along: the varied field along which to price the CO2 avoided. By default the carbon price
      if that is varied, or else the first field of a group.
    - executor: runs the solves, each on one thread unless `threads` says otherwise.
    - checkpoint: a file that keeps each finished run, so that the same call resumes.
    - on_progress: called with the runs done and the runs in all; return True to stop.

    The other keywords go to each `solve`. Ctrl-C returns the table of the runs that finished.
    """
    require_problem(problem)
    settings = checked_options(seed=seed, **options)
    axes = axes_of(problem, vary)
    for name in axes.keys() & PRICES:
        if name in settings.risk_prices:
            raise InputError(f"{name} is both varied and set; leave one out")
        if settings.method != "hgavns":
            raise InputError(f"method {settings.method!r} cannot plan for {name}; use the default")
    along = co2_axis(problem, axes, co2_along)
    seed_range = range(seed, seed + whole("seeds", seeds, 1))
    if (total := math.prod(map(len, axes.values())) * seeds) > MAX_RUNS:
        raise InputError(f"the sweep has {total:,} runs, past the limit of {MAX_RUNS:,}")
    light = problem.replace(orders=[dataclasses.replace(o, count=0) for o in problem.orders[:1]])
    firsts = {name: values[0] for name, values in axes.items()}
    for name, values in axes.items():
        for value in values:  # a bad value must fail now, not hours into the sweep
            changed = at_point(light, firsts | {name: value})
            if settings.method == "paper":
                refuse_unpublished(changed)
            elif settings.method == "exact":
                refuse_unmodelled(changed)

    grid = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    deciding = {name: value for name, value in options.items() if name != "threads"}
    day = fingerprint(problem.to_dict(), deciding)

    def key(values: Mapping[str, float], seed: int) -> str:
        return fingerprint(day, {name: float(value) for name, value in values.items()}, seed)

    jobs = {key(values, seed): (values, seed) for values in grid for seed in seed_range}
    kept = Checkpoint(checkpoint)
    waiting = {name: job for name, job in jobs.items() if name not in kept.runs}
    done, interrupted = len(jobs) - len(waiting), False
    try:
        with closing(_finish(problem, waiting, options, executor)) as finished:
            for name, run in finished:
                kept.add(name, run)
                done += 1
                if on_progress is not None and on_progress(done, len(jobs)) is True:
                    break
    except KeyboardInterrupt:
        interrupted = True
    points = [
        (values, [kept.runs[name] for s in seed_range if (name := key(values, s)) in kept.runs])
        for values in grid
    ]
    complete = done == len(jobs) and not interrupted
    return tabulate(tuple(axes), points, complete, along, problem)


def _finish(
    problem: Problem,
    jobs: Mapping[str, tuple[Point, int]],
    options: Mapping[str, Any],
    executor: Executor | None,
) -> Generator[tuple[str, Run], None, None]:
    if executor is None:
        for name, job in jobs.items():
            yield name, run_once(problem, *job, options)
        return
    futures = {}
    try:
        for name, job in jobs.items():
            futures[executor.submit(run_once, problem, *job, {"threads": 1, **options})] = name
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        for future in futures:
            future.cancel()
