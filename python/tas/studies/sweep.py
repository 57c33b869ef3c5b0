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
from tas.model.fields import whole_if_possible
from tas.model.fleet import Fleet
from tas.model.options import whole
from tas.model.places import Yard
from tas.model.problem import Prices, Problem, require_problem
from tas.model.text import quote, suggestion
from tas.model.validation import plain
from tas.search.options import RunKeywords, checked_options
from tas.search.paper import refuse_unpublished
from tas.studies.sweep_runs import Checkpoint, Point, Run, fingerprint, run_once
from tas.studies.sweep_table import Sweep, tabulate

MAX_RUNS = 100_000
_SECTIONS = {
    field.name: section
    for section, record in (("fleet", Fleet), ("prices", Prices), ("yard", Yard))
    for field in dataclasses.fields(record)
    if field.name not in ("name", "currency")
}


@in_local_time
def sweep(
    problem: Problem,
    vary: Mapping[str, Iterable[float]],
    *,
    seeds: int = 3,
    seed: int = 0,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
    on_progress: Callable[[int, int], object] | None = None,
    **options: Unpack[RunKeywords],
) -> Sweep:
    """Solve every combination of the values in `vary`, with `seeds` seeds from `seed` on.

    - vary: numeric fields of the fleet, the prices or the yard, as in {"speed_kmh": [50, 60]}.
    - executor: runs the solves, each on one thread unless `threads` says otherwise.
    - checkpoint: a file that keeps each finished run, so that the same call resumes.
    - on_progress: called with the runs done and the runs in all; return True to stop.

    The other keywords go to each `solve`. Ctrl-C returns the table of the runs that finished.
    """
    require_problem(problem)
    settings = checked_options(seed=seed, **options)
    axes = _axes(vary)
    if "speed_kmh" in axes and problem.travel_min is not None:
        raise InputError("speed_kmh changes nothing, because the problem gives travel_min")
    seed_range = range(seed, seed + whole("seeds", seeds, 1))
    if (total := math.prod(map(len, axes.values())) * seeds) > MAX_RUNS:
        raise InputError(f"the sweep has {total:,} runs, past the limit of {MAX_RUNS:,}")
    light = problem.replace(orders=[dataclasses.replace(o, count=0) for o in problem.orders[:1]])
    for name, values in axes.items():
        for value in values:  # a bad value must fail now, not hours into the sweep
            changed = light.replace(**_point({name: value}))
            if settings.method == "paper":
                refuse_unpublished(changed)

    grid = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    deciding = {name: value for name, value in options.items() if name != "threads"}
    day = fingerprint(problem.to_dict(), deciding)

    def key(values: Mapping[str, float], seed: int) -> str:
        return fingerprint(day, {name: float(value) for name, value in values.items()}, seed)

    jobs = {key(values, seed): (_point(values), seed) for values in grid for seed in seed_range}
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
    return tabulate(tuple(axes), points, complete=done == len(jobs) and not interrupted)


def _axes(vary: Mapping[str, Iterable[float]]) -> dict[str, list[float]]:
    if not isinstance(vary, Mapping) or not vary:
        raise InputError("vary must map fields to values, as in {'speed_kmh': [50, 60]}")
    axes = {}
    for given, values in vary.items():
        section, _, name = str(given).rpartition(".")
        if name not in _SECTIONS or section not in ("", _SECTIONS[name]):
            hint = suggestion(name, _SECTIONS) or f"; choose from {', '.join(_SECTIONS)}"
            raise InputError(f"cannot vary {quote(given)}{hint}")
        if name in axes:
            raise InputError(f"{name} is varied twice")
        listed = isinstance(values, Iterable) and not isinstance(values, str)
        numbers = plain(list(itertools.islice(values, MAX_RUNS + 1))) if listed else []
        if not numbers or not all(type(value) in (int, float) for value in numbers):
            raise InputError(f"{name} needs a list of numbers, not {quote(values)}")
        axes[name] = list(dict.fromkeys(map(whole_if_possible, numbers)))
    return axes


def _point(values: Mapping[str, float]) -> Point:
    point: dict[str, dict[str, float]] = {}
    for name, value in values.items():
        point.setdefault(_SECTIONS[name], {})[name] = value
    return point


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
