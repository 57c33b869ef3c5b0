"""Pieces of HTML. Users' text passes through `text` on its way into any of them."""

from collections.abc import Iterable
from functools import lru_cache
from html import escape
from operator import add

from tas.io.tables.section import Cell, Section
from tas.model.text import printable

_ITEMS_AT_ONCE = 4000
_ROLES = {"Place": "at", "Terminal": "at", "Action": "do", "Container": "box", "Containers": "box"}
_UNWRAPPED = ("Truck", "Period", "Size", "Action", "Status")


def text(value: object) -> str:
    return "" if value is None else escape(printable(str(value)))


def part(title: str, body: str) -> str:
    return f'<section id="{anchor(title)}"><h2>{text(title)}</h2>{body}</section>'


def anchor(title: str) -> str:
    return title.lower().replace(" ", "-")


def in_batches(items: Iterable[tuple[str, int]], opening: str = "", closing: str = "") -> str:
    """The first items, with the others held back as text until the reader asks for them.

    Each item is its markup and how many things it shows. A browser cannot lay out a whole large
    plan at once.
    """
    batches: list[list[str]] = [[]]
    size = 0
    for markup, weight in items:
        if size >= _ITEMS_AT_ONCE:
            batches.append([])
            size = 0
        batches[-1].append(markup)
        size += weight
    first, *later = (opening + "".join(batch) + closing for batch in batches)
    held = "".join(f'<script type="text/plain" class="held">{batch}</script>' for batch in later)
    return first + (f'{held}<button class="more">Show more</button>' if later else "")


class Table:
    """A section as a table or, on a screen too narrow for one, as a card for each row."""

    def __init__(self, section: Section) -> None:
        self._section = section
        roles = map(_ROLES.get, section.columns)
        self._openings = [f'<td class="{role}">' if role else "<td>" for role in roles]

    def row(self, at: int) -> str:
        rows, marks = self._section.rows, self._section.marks
        cells = "</td>".join(map(add, self._openings, map(_cell, rows[at])))
        opening = f'<tr class="{marks[at]}">' if marks and marks[at] else "<tr>"
        return f"{opening}{cells}</td></tr>"

    def markup(self, groups: Iterable[tuple[str, int]] | None = None) -> str:
        """`groups` are its rows in bodies of their own, each with its number of rows."""
        title, headers = self._section.title, self._section.columns
        head = "".join(f"<th>{text(header)}</th>" for header in headers)
        labels = "".join(
            f"#{anchor(title)} td:nth-child({at}){{--label:{css_string(header)}"
            f"{';--wrap:nowrap' if header in _UNWRAPPED else ''}}}"
            for at, header in enumerate(headers, 1)
        )
        if groups is None:
            groups = ((self.row(at), 1) for at in range(len(self._section.rows)))
        opening = f'<div class="wide"><table><thead><tr>{head}</tr></thead>'
        return f"<style>{labels}</style>{in_batches(groups, opening, '</table></div>')}"


@lru_cache(maxsize=4096, typed=True)
def _cell(cell: Cell) -> str:
    return f"{cell:,.2f}" if isinstance(cell, float) else text(cell)


def css_string(words: str) -> str:
    escaped = (char if char.isalnum() else f"\\{ord(char):06x}" for char in printable(words))
    return f'"{"".join(escaped)}"'
