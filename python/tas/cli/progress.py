"""A progress bar on standard error, shown only on a terminal and only for long work."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from tas.model.progress import Progress
from tas.model.text import counted

_QUIET_SECONDS, _REDRAW_SECONDS = 0.4, 0.2
_WITH_SHARE, _WITHOUT = "{percentage:3.0f}%|{bar:16}| {elapsed}  {desc}", "{elapsed}  {desc}"


class Status(NamedTuple):
    """`share` is how much of the work is done, from 0 to 1, if that is known."""

    text: str
    share: float | None = None


@contextmanager
def status_line(work: str = "planning") -> Iterator[Callable[[Status], None]]:
    """Gives a function that takes the latest status. The bar is wiped at the end."""
    latest, finished = Status(work), threading.Event()

    def show(status: Status) -> None:
        nonlocal latest
        latest = status

    # A thread of its own keeps the clock going through steps that report nothing.
    drawing = threading.Thread(target=_draw, args=(lambda: latest, finished), daemon=True)
    if on_terminal := sys.stderr.isatty():
        drawing.start()
    try:
        yield show
    finally:
        finished.set()
        if on_terminal:
            drawing.join()


def _draw(latest: Callable[[], Status], finished: threading.Event) -> None:
    if finished.wait(_QUIET_SECONDS):
        return
    from tqdm import tqdm

    tqdm.set_lock(threading.RLock())  # its own would also guard against other processes
    with tqdm(total=1.0, leave=False, bar_format="{desc}", ncols=_columns(), nrows=24) as bar:
        while not finished.is_set():
            text, share = latest()
            bar.bar_format = _WITHOUT if share is None else _WITH_SHARE
            bar.n, bar.ncols = min(share or 0.0, 1.0), _columns()
            bar.set_description_str(text)
            finished.wait(_REDRAW_SECONDS)


def _columns() -> int:
    try:
        return (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
    except OSError:
        return 79


def describe(progress: Progress) -> Status:
    left = f", {counted(progress.left_over, 'box')} left over" if progress.left_over else ""
    best = f"cost {progress.cost:,.2f}, {counted(progress.trucks, 'truck')}{left}"
    return Status(f"{best}, generation {progress.generation:,}", progress.share)
