"""Cost against time, for tas and for a peer. A curve is a list of (seconds, cost).

Every plan is priced by `tas.check`. No clock counts the start of a process or its imports.
"""

import contextlib
import math
import multiprocessing
import time
from statistics import median

import tas
from common import full_cost, timed

OVERRUN = 1.5  # a peer looks at its clock only between steps; a late plan counts, with its time


def priced(problem, plan):
    report = tas.check(problem, plan)
    assert report.ok, report.violations[0]
    return report.cost.total


def our_point(problem, limit, seeds):
    """The medians of whole `solve` calls. The search paces itself, so each limit is run anew."""
    runs = []
    for seed in range(seeds):
        result, seconds = timed(tas.solve, problem, seed=seed, time_limit=limit, partial=True)
        runs.append((seconds, full_cost(result)))
    return tuple(map(median, zip(*runs, strict=True)))


def our_curve(problem, limits, seeds, goal=-math.inf):
    """A point for each limit, up to the first that reaches the goal."""
    curve = []
    for limit in limits:
        curve.append(our_point(problem, limit, seeds))
        if curve[-1][1] <= goal:
            break
    return curve


def findings(search, day, seconds, enough=None):
    """What `search(day, seconds, send)` sends, and when. Its own process keeps it to the limit."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    context = multiprocessing.get_context("forkserver")
    peer = context.Process(target=_clocked, args=(search, day, seconds, sender))
    peer.start()
    sender.close()
    found = []
    with contextlib.suppress(EOFError):
        receiver.recv()
        end = time.perf_counter() + OVERRUN * seconds
        while receiver.poll(max(0, end - time.perf_counter())):
            found.append(receiver.recv())
            if enough and enough(found[-1][1]):
                break
    peer.kill()
    peer.join()
    assert peer.exitcode <= 0, f"{search.__module__} failed"
    return found


def _clocked(search, day, seconds, pipe):
    pipe.send("ready")
    began = time.perf_counter()
    search(day, seconds, lambda found: pipe.send((time.perf_counter() - began, found)))


def falling(curve):
    """The points that were the cheapest so far."""
    kept = []
    for seconds, cost in curve:
        if cost < (kept[-1][1] if kept else math.inf):
            kept.append((seconds, cost))
    return kept


def reached(curve, goal):
    return next((seconds for seconds, cost in curve if cost <= goal), math.inf)
