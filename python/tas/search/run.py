"""One search from start to end: the method, its runs, and why it stopped."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tas.model.progress import Progress, StopReason
from tas.search import tuning
from tas.search.arrays import NO_LOADS, Arrays
from tas.search.finishing import finishing_seconds
from tas.search.first_plan import first_plan
from tas.search.hgavns import Hgavns
from tas.search.individual import Individual
from tas.search.loop import Loop, Method
from tas.search.market import Market
from tas.search.options import Options
from tas.search.paper import Paper
from tas.search.workers import Workers

_FINISHED = ("generations", "converged")


class Outcome(NamedTuple):
    best: Individual
    stop_reason: StopReason
    history: tuple[Progress, ...]
    market: Market | None = None  # with the days that it has found


def search(
    arrays: Arrays,
    options: Options,
    start: Individual | None = None,
    if_boxes_left: Callable[[], object] = lambda: None,
) -> Outcome:
    """Search from `start`, or from a decoded plan if that is better or there is none.

    `if_boxes_left` is called before the search goes on from a first plan that lacks boxes.
    """
    if len(arrays.genes) == 0 or len(arrays.fleet.ids) == 0:
        if_boxes_left()
        idle = Individual.of(arrays.routes(NO_LOADS, arrays.genes))
        return Outcome(idle, "converged", (Progress(0, 0.0, idle.cost, 0, idle.left_over),))
    rng, began = np.random.default_rng(options.seed), time.monotonic()
    method: Method[Any]
    if options.method == "paper":
        method = Paper(arrays, options.parameters, rng)
    else:
        if start is None or arrays.terms.holdings is None:
            decoded = first_plan(arrays, rng)
            start = decoded if start is None or decoded.beats(start) else start
        method = Hgavns(arrays, options, rng, start)

    deadline = options.deadline
    if deadline is not None:
        deadline -= finishing_seconds(
            arrays, method.best, time.monotonic() - began, options.partial
        )
    if method.best.missing:
        if_boxes_left()
    loop = Loop[Any](method, options.began, deadline, options.on_progress)
    reason: StopReason
    try:
        with Workers(options.threads, deadline) as pool:
            reason = _runs(loop, options, pool)
    except KeyboardInterrupt:
        reason = "interrupted"
    broods = method.broods if isinstance(method, Hgavns) else None
    return Outcome(method.best, reason, tuple(loop.history), broods.market if broods else None)


def _runs(loop: Loop[Any], options: Options, pool: Workers) -> StopReason:
    """One run, then longer ones while they gain and there is time, or boxes are left over."""
    method = loop.method
    if options.generations is not None:
        return loop.evolve(options.generations, pool) if options.generations else "generations"
    if not isinstance(method, Hgavns):
        return loop.evolve(method.generations, pool)
    generations = method.generations
    if method.best.size <= tuning.FEW_TRIPS:
        reason = _restarts(loop, method, pool)
    else:
        generations *= 1 if options.deadline is None else method.style.timed_runs
        reason = loop.evolve(generations, pool)
        if reason in _FINISHED and options.deadline is None and method.may_save_a_truck:
            reason = loop.evolve(generations * tuning.LONGER, pool)
    while reason in _FINISHED:
        before = method.best
        wants_boxes = before.missing > 0 and not options.partial
        if options.deadline is None and not wants_boxes:
            break
        generations *= tuning.LONGER
        reason = loop.evolve(generations, pool)
        more_boxes = method.best.missing < before.missing
        if reason in _FINISHED and not (more_boxes if wants_boxes else method.best.beats(before)):
            return "converged"
    return reason


def _restarts(loop: Loop[Any], method: Hgavns, pool: Workers) -> StopReason:
    """A small day has few ways out of a bad start, so it gets short runs until several agree."""
    agreeing = 0
    for _ in range(tuning.MOST_RESTARTS):
        before = method.best
        reason = loop.evolve(method.generations // tuning.AGREEING_RUNS, pool)
        if reason not in _FINISHED:
            return reason
        agreeing = 1 if method.best.beats(before) else agreeing + (not before.beats(method.lead))
        boxes_left = method.best.missing > 0
        if agreeing >= (tuning.AGREEING_RUNS_IF_BOXES_LEFT if boxes_left else tuning.AGREEING_RUNS):
            break
        method.starts_afresh = True
    method.starts_afresh = False
    return "converged"
