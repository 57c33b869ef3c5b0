"""The words in which hauliers say what to do with a box. A reader raises ValueError."""

import re
from typing import NamedTuple

from tas.io.tables import cells
from tas.io.tables.headers import words_of
from tas.model.text import quote

_WORDS = {
    "import": r"\b(i|im|imp|impo|imprt|imports?|importacion|inbound|einfuhr)\b|进口|進口",
    "export": r"\b(e|ex|exp|expo|exprt|exports?|exportacion|outbound|ausfuhr)\b|出口",
    "collect": r"\b(pick ?up|pu|collect(ion)?|recog(ida|er)|retiro|abhol(ung|en))\b|提[箱柜]?",
    "return": r"\b(drop ?off|return|devolucion|anlieferung|(ruck|ab)gabe)\b|还[箱柜]?|[进集]港",
    "live": r"\b(live( ?(un)?load(ing)?)?|wait(ing)?|stay|(en )?vivo|espera|warten|direkt)\b"
    "|等[装卸待]|现[装卸]",
    "drop": r"\b(drop(ped)?( (and |n )?(hook|pick))?|ab(stellen|satteln|setzen)|dejar"
    r"|desenganche)\b|甩[挂柜箱]|落箱",
    "empty": r"\b(empty|empties|mty?|leer|vacios?)\b|空[箱柜]?",
    "full": r"\b(full|laden|loaded|fcl|lcl|voll|beladen|llenos?|cargado)\b|重[箱柜]?",
}
_HAZARD = re.compile(
    r"((imo|imdg|adr|class|klasse|clase) ?)*[1-9]( \d)?[a-s]?|(un ?)?\d{4}( .*)?"
    r"|haz(mat|ardous)?|dg|adr|imo|dangerous( goods)?|gefahrgut|peligros[oa]|危险?品"
)
_HARMLESS = re.compile(r"(non?|not) ?(haz(mat|ardous)?|dg|adr|imo)|general( cargo)?|普货|普通")
HAZARD_TAGS = ("hazmat", "hazardous", "adr", "dg", "imo", "gefahrgut")


class Move(NamedTuple):
    """Whether a box is collected from its terminal, and what else the same cell says."""

    collects: bool
    empty: bool
    live: bool


def _said(cell: object) -> set[str]:
    """What a cell says, or nothing if it holds any other word."""
    text, said = words_of(str(cell)[:200]), set()
    for meaning, pattern in _WORDS.items():
        text, count = re.subn(pattern, " ", text)
        said |= {meaning} if count else set()
    return set() if text.strip() else said


def direction(cell: object) -> Move:
    said = _said(cell)
    trade, errand = said & {"import", "export"}, said & {"collect", "return", "drop"}
    # "Import drop off" is a delivery to the customer, but "Import empty return" is not.
    deciding = errand if errand and ("empty" in said or not trade) else trade
    if len(deciding) != 1:
        raise ValueError(f"{quote(cell)} is not Import, Export, Pick up or Drop off")
    return Move(bool(deciding & {"import", "collect"}), "empty" in said, "live" in said)


def live(cell: object) -> bool:
    said = {"l": {"live"}, "d": {"drop"}}.get(cells.fold(str(cell))) or _said(cell)
    if said in ({"live"}, {"drop"}, {"return"}):
        return "live" in said
    if not cells.fits(cells.yes, cell):
        raise ValueError(f"{quote(cell)} is not Live or Drop")
    return cells.yes(cell)


def empty(cell: object) -> bool:
    said = {"e": {"empty"}, "f": {"full"}}.get(cells.fold(str(cell))) or _said(cell)
    if said not in ({"empty"}, {"full"}):
        raise ValueError(f"{quote(cell)} is not Full or Empty")
    return "empty" in said


def hazardous(cell: object) -> bool:
    """Yes or no, a class such as 6.1, or a UN number."""
    if cells.fits(cells.yes, cell):
        return cells.yes(cell)
    words = words_of(cells.text_of(cell))
    if not (_HAZARD.fullmatch(words) or _HARMLESS.fullmatch(words)):
        raise ValueError(f"{quote(cell)} is not yes, no, a hazard class or a UN number")
    return not _HARMLESS.fullmatch(words)


def transaction(cell: object) -> str:
    """A type of transaction: import, export or empty by any of their names, or the user's own."""
    said = _said(cell) - {"full"}
    return (
        said.pop() if len(said) == 1 and said < {"import", "export", "empty"} else cells.label(cell)
    )
