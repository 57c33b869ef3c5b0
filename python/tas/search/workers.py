"""Plain threads that run the core's tasks. The core releases the GIL."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

Outcome = TypeVar("Outcome")


class OutOfTime(Exception):
    """The deadline passed before all the tasks of a batch had begun."""


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def draw_seed(rng: np.random.Generator) -> int:
    """Each task gets its own random stream, so that the threads cannot change a result."""
    return int(rng.bit_generator.random_raw())


class Workers:
    """Runs batches on the calling thread and `threads - 1` others. Tasks must be short."""

    def __init__(self, pool: ThreadPoolExecutor, threads: int, deadline: float | None) -> None:
        self._pool, self._threads, self._deadline = pool, threads, deadline

    def run(self, tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
        outcomes: dict[int, Outcome] = {}
        waiting = list(enumerate(tasks))[::-1]
        lock = threading.Lock()

        def work() -> None:
            while self._deadline is None or time.monotonic() < self._deadline:
                with lock:
                    if not waiting:
                        return
                    index, task = waiting.pop()
                outcomes[index] = task()

        try:
            others = [self._pool.submit(work) for _ in range(min(self._threads, len(tasks)) - 1)]
            work()
            for other in others:
                other.result()
        finally:
            with lock:
                waiting.clear()  # after Ctrl-C, the other threads only finish the task in hand
        if len(outcomes) < len(tasks):
            raise OutOfTime
        return [outcomes[index] for index in range(len(tasks))]


@contextmanager
def workers(threads: int, deadline: float | None) -> Iterator[Workers]:
    with ThreadPoolExecutor(threads, "tas") as pool:
        yield Workers(pool, threads, deadline)
