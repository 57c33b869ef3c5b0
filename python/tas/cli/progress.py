"""A progress line on standard error, shown only on a terminal."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tas.model.progress import Progress
from tas.model.text import counted

_REDRAW_SECONDS = 0.1


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Gives a function that shows a text in place of the last one. The line is wiped at the end."""
    on_terminal = sys.stderr.isatty()
    drawn_at, width = float("-inf"), 0

    def show(text: str) -> None:
        nonlocal drawn_at, width
        if on_terminal and time.monotonic() - drawn_at >= _REDRAW_SECONDS:
            text = text[: max(shutil.get_terminal_size().columns - 1, 20)]
            print(f"\r{text:{width}}", end="", file=sys.stderr, flush=True)
            drawn_at, width = time.monotonic(), len(text)

    try:
        yield show
    finally:
        if width:
            print(f"\r{'':{width + 2}}\r", end="", file=sys.stderr, flush=True)


def describe(progress: Progress) -> str:
    left = f", {counted(progress.left_over, 'box')} left over" if progress.left_over else ""
    return (
        f"{progress.seconds:5.1f} s  generation {progress.generation}  "
        f"cost {progress.cost:,.2f}, {counted(progress.trucks, 'truck')}{left}"
    )
