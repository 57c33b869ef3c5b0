"""Run HiGHS in child processes.

A process can be stopped at any moment, which HiGHS's own time limit does not promise. And the
host never loads HiGHS, whose symbols clash with the copies inside OR-Tools and SciPy. The child
is a fresh interpreter, so unlike multiprocessing it does not import the user's script again.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from importlib import import_module
from typing import Any, Self

from tas.model.errors import TasError

_BOOTSTRAP = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from tas.exact.process import serve; serve()"
)
_GREETING = b"tas worker\n"
_POLL_SECONDS = 0.05


class Workers:
    """Jobs that each run in a process of their own, until the deadline or the end of the block.

    A job is a function of `tas.exact.jobs`, named "module.function". Its first argument is a
    function that sends the host a message.
    """

    def __init__(self, deadline: float | None) -> None:
        self.deadline = deadline
        self.running: set[str] = set()
        self._inbox: queue.SimpleQueue[tuple[str, str, Any]] = queue.SimpleQueue()
        self._children: list[tuple[subprocess.Popen[bytes], threading.Thread]] = []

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
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is for the host, which then stops its workers.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        courier = threading.Thread(target=self._relay, args=(child, job, arguments), daemon=True)
        self._children.append((child, courier))
        self.running.add(job)
        courier.start()

    def messages(self, wait: bool = True) -> Iterator[Any]:
        """Messages as they come, until the jobs end or time is up. Raises a job's error."""
        while self.running:
            waiting = wait and not self.out_of_time
            try:
                job, kind, content = self._inbox.get(waiting, _POLL_SECONDS)
            except queue.Empty:
                if not waiting:
                    return
                continue  # a long wait would not see Ctrl-C on Windows
            if kind == "message":
                yield content
                continue
            self.running.discard(job)
            if kind == "error":
                raise content

    def stop(self) -> None:
        for child, _ in self._children:
            child.kill()
        while self._children:
            child, courier = self._children.pop()
            child.wait()
            if courier.is_alive():
                courier.join(_POLL_SECONDS)

    def _relay(self, child: "subprocess.Popen[bytes]", job: str, arguments: object) -> None:
        assert child.stdin is not None
        assert child.stdout is not None
        greeted = False
        # A worker that is stopped, or killed for its memory, just falls silent.
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError), child.stdin:
            pickle.dump([str(path) for path in sys.path], child.stdin)
            seconds = None if self.deadline is None else self.deadline - time.monotonic()
            pickle.dump(seconds, child.stdin)
            pickle.dump((job, arguments), child.stdin)
            child.stdin.flush()
            greeted = any(line.endswith(_GREETING) for line in child.stdout)
            while True:
                kind, content = pickle.load(child.stdout)
                self._inbox.put((job, kind, content))
        child.stdout.close()
        if not greeted and self._children and child.wait() > 0:
            error = RuntimeError(f"tas could not start its solver with {sys.executable}")
            self._inbox.put((job, "error", error))
        self._inbox.put((job, "end", None))


def serve() -> None:
    """The child's main function."""
    outbox = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the messages

    def send(kind: str, content: object) -> None:
        outbox.write(pickle.dumps((kind, content)))
        outbox.flush()

    outbox.write(_GREETING)
    outbox.flush()
    seconds = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_watch_host, args=(os.getppid(), seconds), daemon=True).start()
    job, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_watch_pipe, daemon=True).start()
    try:
        module, function = job.split(".")
        run = getattr(import_module(f"tas.exact.jobs.{module}"), function)
        run(lambda message: send("message", message), *arguments)
    except MemoryError:
        pass
    except TasError as error:
        send("error", error)
    except Exception:
        send("error", RuntimeError(f"the solver's process failed:\n{traceback.format_exc()}"))
    os._exit(0)


def _watch_pipe() -> None:
    """The pipe closes when the host ends, however it ends."""
    os.read(0, 1)
    os._exit(0)


def _watch_host(parent: int, seconds: float | None) -> None:
    """A fork of the host may hold the pipe open, and a busy host may miss the deadline."""
    began = time.monotonic()
    while os.getppid() == parent and (seconds is None or time.monotonic() - began < seconds):
        time.sleep(_POLL_SECONDS)
    os._exit(0)
