"""Pieces of HTML. Users' text passes through `text` on its way into any of them."""

from collections.abc import Iterable, Sequence
from html import escape

from tas.io.tables.section import Cell
from tas.model.text import printable

_ITEMS_AT_ONCE = 4000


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


def row(cells: Sequence[Cell]) -> str:
    return "<tr>" + "".join([f"<td>{_cell(cell)}</td>" for cell in cells]) + "</tr>"


def _cell(cell: Cell) -> str:
    return f"{cell:,.2f}" if isinstance(cell, float) else text(cell)


def table(headers: Iterable[str], items: Iterable[tuple[str, int]]) -> str:
    head = "".join(f"<th>{text(header)}</th>" for header in headers)
    opening = f'<div class="wide"><table><thead><tr>{head}</tr></thead>'
    return in_batches(items, opening, "</table></div>")
