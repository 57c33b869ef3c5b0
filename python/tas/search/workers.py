"""Plain threads that run the core's tasks. The core releases the GIL."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, Self, TypeVar

import numpy as np

from tas_core.signals import Signal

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
    """Runs batches on the calling thread and up to `threads - 1` others. Tasks must be short."""

    def __init__(self, threads: int, deadline: float | None) -> None:
        self._threads, self._deadline, self._is_open = threads, deadline, True
        self._spins = threads <= all_cores()
        self._others: list[tuple[threading.Thread, Signal, Signal]] = []
        self._waiting: list[tuple[int, Callable[[], Any]]] = []
        self._outcomes: dict[int, Any] = {}
        self._errors: list[BaseException] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        """After Ctrl-C, the other threads only finish the task in hand."""
        self._waiting.clear()
        self._is_open = False
        for _, go, _ in self._others:
            go.give()
        for thread, _, _ in self._others:
            thread.join()

    def run(self, tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
        self._outcomes, self._waiting = {}, list(enumerate(tasks))[::-1]
        wanted = min(self._threads, len(tasks)) - 1
        while len(self._others) < wanted and self._hire():
            pass
        for _, go, _ in self._others[:wanted]:
            go.give()
        self._work()
        for _, _, done in self._others[:wanted]:
            done.take()
        if self._errors:
            raise self._errors.pop()
        if len(self._outcomes) < len(tasks):
            raise OutOfTime
        return [self._outcomes[index] for index in range(len(tasks))]

    def _hire(self) -> bool:
        go, done = Signal(self._spins), Signal(self._spins)
        thread = threading.Thread(target=self._serve, args=(go, done), name="tas", daemon=True)
        try:
            thread.start()
        except RuntimeError:  # the host allows no more threads, and the plan does not need them
            self._threads = len(self._others) + 1
            return False
        self._others.append((thread, go, done))
        return True

    def _serve(self, go: Signal, done: Signal) -> None:
        while True:
            go.take()
            if not self._is_open:
                return
            try:
                self._work()
            except BaseException as error:
                self._errors.append(error)
                self._waiting.clear()
            done.give()

    def _work(self) -> None:
        while self._deadline is None or time.monotonic() < self._deadline:
            try:
                index, task = self._waiting.pop()
            except IndexError:
                return
            self._outcomes[index] = task()
