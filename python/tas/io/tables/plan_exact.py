"""The column Exact of a plan's table: all that the plan holds and the other columns do not show.

A cell starts with a word, so that no spreadsheet rounds or converts it:

    load 446.0 gate 480.5 {...}    a stop's times in full, and anything more about it
    left no_slot impossible ...    why a box is left over
    plan 1/2 {...                  a piece of the JSON that holds the rest of the plan
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, get_args

from tas.io.tables import cells
from tas.model import limits
from tas.model.left_over import LeftOver, Reason

_NUMBER = r"(-?\d{1,9}(?:\.\d+)?(?:e-\d+)?)"
_STOP = re.compile(rf"load {_NUMBER} gate {_NUMBER}(?: (\{{.*))?", re.S)
_LEFT = re.compile(f"left ({'|'.join(get_args(Reason))}) (impossible|not_found)(?: (.*))?", re.S)
_PIECE = re.compile(r"plan (\d{1,6})/(\d{1,6}) (.*)", re.S)
_PIECE_LENGTH = 8000  # fits a spreadsheet's cell even if every character is spelt out
_DAMAGED = "is not as tas wrote it; undo the change, or write the table again"


class SavedStop(NamedTuple):
    """A stop's times in full.

    `trip_at` and `stop_at` give positions where the times shown do not, and `yard` is the name
    shown for a stop that names no place. `slot` is the Period shown, if the stop is outside it.
    """

    start: float
    enter: float
    trip_at: int = 0
    stop_at: int = 0
    yard: str = ""
    slot: str = ""

    def text(self) -> str:
        times = f"load {float(self.start)!r} gate {float(self.enter)!r}"
        if not any(self[2:]):
            return times
        more = {key: value for key in self._field_defaults if (value := getattr(self, key))}
        return f"{times} {_dumped(more)}"


class Piece(NamedTuple):
    number: int
    of: int
    text: str


def reason_cell(left: LeftOver) -> str:
    verdict = "impossible" if left.impossible else "not_found"
    return f"left {left.reason} {verdict} {left.message}".strip()[: limits.MAX_TEXT]


def left_over_in(boxes: Iterable[tuple[str, str]]) -> list[dict[str, Any]]:
    """The plan's `left_over`, from each box's order and its cell."""
    return [
        {"order": order, "count": count, "reason": found[1], "impossible": found[2] == "impossible"}
        | ({"message": found[3]} if found[3] else {})
        for (order, cell), count in Counter(boxes).items()
        if (found := _LEFT.fullmatch(cell))
    ]


def piece_cells(values: Mapping[str, Any]) -> list[str]:
    text = _dumped(values) if values else ""
    starts = range(0, len(text), _PIECE_LENGTH)
    return [
        f"plan {number}/{len(starts)} {text[at : at + _PIECE_LENGTH]}"
        for number, at in enumerate(starts, 1)
    ]


def joined(pieces: Iterable[Piece]) -> dict[str, Any]:
    """What `piece_cells` was given, from its pieces in any order."""
    found = sorted(set(pieces))
    if [piece[:2] for piece in found] != [(n + 1, len(found)) for n in range(len(found))]:
        raise ValueError(
            "is one of the rows that hold the rest of the plan, but another is missing or changed"
        )
    values = _loaded("".join(piece.text for piece in found)) if found else {}
    trucks = values.get("trucks", {})
    if not isinstance(trucks, dict) or not all(isinstance(t, dict) for t in trucks.values()):
        raise ValueError(_DAMAGED)
    return values


def read_cell(cell: object) -> SavedStop | Piece | str:
    text = cells.unguard(str(cell))
    if found := _PIECE.fullmatch(text):
        return Piece(int(found[1]), int(found[2]), found[3])
    if not (found := _STOP.fullmatch(text)):
        return text
    more = _loaded(found[3]) if found[3] else {}
    if any(type(more[key]) is not type(SavedStop._field_defaults.get(key, ())) for key in more):
        raise ValueError(_DAMAGED)
    return SavedStop(float(found[1]), float(found[2]), **more)


def _dumped(values: Mapping[str, Any]) -> str:
    return json.dumps(values, separators=(",", ":"))


def _loaded(text: str) -> dict[str, Any]:
    try:
        values = json.loads(text)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict):
        raise ValueError(_DAMAGED)
    return values
