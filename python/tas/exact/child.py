"""The solver's process, from the inside.

It reads its job's name, imports, greets the host and reads the arguments. It then sends any number
of "message"s, and one of "done", "error" and "failed".
"""

import os
import pickle
import sys
import threading
import time
import traceback
from importlib import import_module

from tas.model.errors import TasError

GREETING = b"tas worker\n"
POLL_SECONDS = 0.05


def serve() -> None:
    job, seconds = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_watch_host, args=(os.getppid(), seconds), daemon=True).start()
    # On Windows, importing numpy hangs while another thread is reading from the pipe.
    module, function = job.split(".")
    run = getattr(import_module(f"tas.exact.jobs.{module}"), function)

    outbox = os.fdopen(os.dup(1), "wb")
    for stream in (1, 2):  # from here on, what a library prints must not mix with the messages
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)

    def send(kind: str, content: object) -> None:
        outbox.write(pickle.dumps((kind, content)))
        outbox.flush()

    outbox.write(GREETING)
    outbox.flush()
    trouble = "could not load the problem"
    end: tuple[str, object] = ("done", None)
    try:
        arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_watch_pipe, daemon=True).start()
        trouble = "failed"
        run(lambda message: send("message", message), *arguments)
    except MemoryError:
        end = ("failed", "ran out of memory")
    except TasError as error:
        end = ("error", error)
    except Exception as error:
        end = ("failed", f"{trouble}: {in_words(error)}")
    send(*end)
    os._exit(0)


def in_words(error: Exception) -> str:
    """One line, with enough in it to report a bug."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({os.path.basename(frame.filename)}:{frame.lineno})"


def _watch_pipe() -> None:
    """The pipe closes when the host ends, however it ends."""
    os.read(0, 1)
    os._exit(0)


def _watch_host(parent: int, seconds: float | None) -> None:
    """A fork of the host may hold the pipe open, and a busy host may miss the deadline."""
    began = time.monotonic()
    while os.getppid() == parent and (seconds is None or time.monotonic() - began < seconds):
        time.sleep(POLL_SECONDS)
    os._exit(0)
