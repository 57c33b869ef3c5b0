"""Users' text and counts, made fit for a message."""

import unicodedata
from collections.abc import Iterable, Sequence

_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """Spell out control characters, so that a terminal shows them and does not obey them."""
    if text.isprintable():
        return text
    return "".join(ascii(char)[1:-1] if _is_control(char) else char for char in text)


def _is_control(char: str) -> bool:
    return char in _DIRECTION_MARKS or unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp")


def quote(value: object, width: int = 60) -> str:
    """A value as a message shows it: safe to print, and cut short if long."""
    if isinstance(value, int) and abs(value) >= 10**width:
        return "a huge number"
    text = printable(str(value)[: width + 1])
    if len(text) > width:
        text = text[:width] + "..."
    return f"'{text}'" if isinstance(value, str) else text


def suggestion(word: str, known: Iterable[str]) -> str:
    """'; did you mean ...?' for the nearest known word, or nothing if none is near."""
    import difflib

    by_fold = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.strip().casefold()[:100], by_fold, n=1)
    return f"; did you mean {quote(by_fold[near[0]])}?" if near else ""


def listed_briefly(items: Sequence[object], most: int = 10) -> str:
    return ", ".join(map(str, items[:most])) + (", ..." if len(items) > most else "")


def counted(number: int, noun: str) -> str:
    """'1 box', '1,200 boxes'."""
    ending = "" if number == 1 else "es" if noun.endswith("x") else "s"
    return f"{number:,} {noun}{ending}"
