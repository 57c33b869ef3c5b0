"""Run HiGHS in child processes.

A process can be stopped at any moment, which HiGHS's own time limit does not promise. And the
host never loads HiGHS, whose symbols clash with the copies inside OR-Tools and SciPy. The child
is a fresh interpreter, so unlike multiprocessing it does not import the user's script again.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from typing import IO, Any, Self

from tas.exact.child import GREETING, POLL_SECONDS, in_words
from tas.model.text import printable

_BOOTSTRAP = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from tas.exact.child import serve; serve()"
)
_IN_CHILD = "TAS_SOLVER_PROCESS"

Child = subprocess.Popen[bytes]


class Workers:
    """Jobs that each run in a process of their own, until the deadline or the end of the block.

    A job is a function of `tas.exact.jobs`, named "module.function". Its first argument is a
    function that sends the host a message. `failure` says why, once `messages` has met a job that
    ended before the deadline without saying that it was done.
    """

    def __init__(self, deadline: float | None) -> None:
        self.deadline = deadline
        self.failure: str | None = None
        self._running = 0
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._children: list[tuple[Child, threading.Thread]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def out_of_time(self) -> bool:
        return self.deadline is not None and time.monotonic() >= self.deadline

    def start(self, job: str, *arguments: object) -> None:
        if self.out_of_time:
            return
        self._running += 1
        try:
            child = _launch()
        except OSError as error:
            self._inbox.put(("failed", f"could not start: {error}"))
            return
        courier = threading.Thread(target=self._relay, args=(child, job, arguments), daemon=True)
        self._children.append((child, courier))
        courier.start()

    def messages(self, wait: bool = True) -> Iterator[Any]:
        """Messages as they come, until the jobs end or time is up. Raises a job's TasError."""
        while self._running:
            waiting = wait and not self.out_of_time
            try:
                kind, content = self._inbox.get(waiting, POLL_SECONDS)
            except queue.Empty:
                if not waiting:
                    return
                continue  # a long wait would not see Ctrl-C on Windows
            if kind == "message":
                yield content
                continue
            self._running -= 1
            if kind == "error":
                raise content
            if kind == "failed":
                self.failure = self.failure or printable(f"the solver's process {content}")

    def stop(self) -> None:
        for child, _ in self._children:
            child.kill()
        while self._children:
            child, courier = self._children.pop()
            child.wait()
            if courier.is_alive():
                courier.join(POLL_SECONDS)

    def _relay(self, child: Child, job: str, arguments: object) -> None:
        """Pass on the child's messages, and then exactly one word on how it ended."""
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            end = self._converse(child.stdin, child.stdout, job, arguments)
        except Exception as error:
            end = ("failed", f"could not be given the problem: {in_words(error)}")
        for pipe in (child.stdin, child.stdout):
            with contextlib.suppress(OSError):
                pipe.close()
        if end[0] == "silent":
            end = ("done", None) if self.out_of_time else ("failed", _death(child.wait(), end[1]))
        self._inbox.put(end)

    def _converse(
        self, to_child: IO[bytes], from_child: IO[bytes], job: str, arguments: object
    ) -> tuple[str, Any]:
        def tell(data: bytes) -> None:
            with contextlib.suppress(OSError):  # a child that is gone may still have said why
                to_child.write(data)
                to_child.flush()

        seconds = None if self.deadline is None else self.deadline - time.monotonic()
        tell(pickle.dumps([str(path) for path in sys.path]) + pickle.dumps((job, seconds)))
        data, last_words = pickle.dumps(arguments), b""
        for line in from_child:
            if line.endswith(GREETING):
                break
            last_words = line.strip() or last_words
        else:
            return "silent", last_words.decode(errors="replace") or f"{sys.executable} is silent"
        tell(data)
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            while (word := pickle.load(from_child))[0] == "message":
                self._inbox.put(word)
            return word[0], word[1]
        return "silent", ""


def _launch() -> Child:
    # In an app that embeds Python, sys.executable is the app, and each copy would start another.
    if getattr(sys, "frozen", False) or _IN_CHILD in os.environ:
        raise OSError("it needs a Python interpreter, and this program is a frozen app")
    if not sys.executable:
        raise OSError("it needs a Python interpreter, and sys.executable is empty")
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOTSTRAP],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", _IN_CHILD: "1"},
        # Ctrl-C is for the host, which then stops its workers.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _death(code: int, last_words: str) -> str:
    if code >= 0:
        how = f"ended with exit code {code}"
    elif code == -signal.SIGKILL:
        how = "was killed, perhaps for want of memory"
    else:
        how = f"was ended by signal {-code} ({signal.strsignal(-code)})"
    return f"{how} before it began work: {last_words}" if last_words else how
