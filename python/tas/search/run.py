"""One search from start to end: the method, its runs, and why it stopped."""

from typing import Any, NamedTuple

import numpy as np

from tas.model.result import Progress, StopReason
from tas.search.arrays import Arrays
from tas.search.first_plan import first_plan
from tas.search.hgavns import Hgavns
from tas.search.individual import Individual
from tas.search.loop import Loop, Method
from tas.search.options import Options
from tas.search.paper import Paper
from tas.search.workers import Workers, workers

# Time set aside to turn the best individual into a plan and check it.
_FINISH_SECONDS, _FINISH_SECONDS_PER_BOX = 0.003, 25e-6
_LONGER = 3  # each further run has so many times the generations of the last


class Outcome(NamedTuple):
    best: Individual
    stop_reason: StopReason
    history: tuple[Progress, ...]


def search(arrays: Arrays, options: Options, start: Individual | None = None) -> Outcome:
    """Search from `start`, or from a decoded plan if that is better or there is none."""
    if len(arrays.genes) == 0 or len(arrays.truck_ids) == 0:
        nothing = Individual(np.empty((0, 5), np.intc), arrays.genes, 0.0, 0)
        return Outcome(nothing, "converged", (Progress(0, 0.0, 0.0, 0, len(arrays.genes)),))
    rng = np.random.default_rng(options.seed)
    method: Method[Any]
    if options.method == "paper":
        method = Paper(arrays, options.parameters, rng)
    else:
        if start is None or arrays.terms.holdings is None:
            decoded = first_plan(arrays, rng)
            start = decoded if start is None or decoded.beats(start) else start
        method = Hgavns(arrays, options.parameters, rng, start)

    deadline = options.deadline
    if deadline is not None:
        deadline -= _FINISH_SECONDS + _FINISH_SECONDS_PER_BOX * arrays.problem.boxes
    loop = Loop[Any](method, options.began, deadline, options.on_progress)
    reason: StopReason
    try:
        with workers(options.threads, deadline) as pool:
            reason = _runs(loop, options, pool)
    except KeyboardInterrupt:
        reason = "interrupted"
    return Outcome(loop.method.best, reason, tuple(loop.history))


def _runs(loop: Loop[Any], options: Options, pool: Workers) -> StopReason:
    """One run, then longer ones while they gain and there is time, or boxes are left over."""
    if options.generations is not None:
        return loop.evolve(options.generations, pool) if options.generations else "generations"
    generations = loop.method.generations
    reason = loop.evolve(generations, pool)
    while options.method != "paper" and reason in ("generations", "converged"):
        before = loop.method.best
        if options.deadline is None and (options.partial or len(before.unplaced) == 0):
            break
        generations *= _LONGER
        reason = loop.evolve(generations, pool)
        after = loop.method.best
        gained = (
            after.beats(before) if options.deadline else len(after.unplaced) < len(before.unplaced)
        )
        if not gained and reason in ("generations", "converged"):
            return "converged"
    return reason
