"""Bytes to text, whichever way the file was saved.

Unicode shows in the bytes. A code page does not, so it is settled in this order: by the user, by
names that the file is known to hold, by whether the words look like words, and by how common
their letters are.
"""

import codecs
import json
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from tas.model.errors import InputError
from tas.model.text import quote

# A word with a byte past ASCII. A Chinese character may end in an ASCII letter, sign or digit.
_WORD = re.compile(
    rb"[A-Za-z]{0,30}(?:(?:[\x81-\xfe]\d[\x81-\xfe]\d|[\x80-\xff][@-~]?)[A-Za-z]{0,30})+"
)
_SIGNS = " \xa0€£°–—‘’“”„«»…·×№¥ºª™®©§½²"
_CUBIC = r"\b[cd]?m³(?!\w)"  # anywhere else, ³ is a Polish ł
# Seldom Western, but what Polish, Czech, Hungarian, Romanian and Turkish turn into as cp1252.
_ODD_WESTERN = re.compile(r"[ýþð]|ñ(?![aeiou])|õ(?!e)|ì\w|œ(?![ui])|[£¥ºª][a-z]|[^\W\d]ê\b", re.I)
# Letters where Western languages put them. In the other Latin code pages they are the same
# letter, or make no word: an ń between vowels, or a č or ř between consonants.
_PLAIN_WESTERN = re.compile(
    r"[äöüßáéíóúôåºª]|ç(?=[aouãõ])|(?<=[aeiouáéíóú])(ñ(?=[aeiouáéíóú])|[ëï])|ã(?=[oe])|õ(?=e)"
    r"|à\b|(?<![aeo])è(?=[^\Waeiou]{1,2}e|s?\b)|(?<![aeiou])([øæ](?![aeiouáí])|ò\b)"
    r"|ê(?=[st]\b|nc|che|[mt]e|tre)|â(?=te|ti|ch|m|nd)|(?<=[ao])î|î(?=les?\b|mes)|œ(?=[ui])",
    re.I,
)
# Letters that hardly any language has, but that a few Chinese characters form as UTF-8.
_ODD_UTF8 = re.compile(r"(?<![A-Za-z\u0400-\u04ff])[\u0250-\u02af\u0500-\u052f](?![A-Za-z])")
_SAMPLE_WORDS = 300
_FIX = "name it with --encoding (encoding= in Python), or save the file as UTF-8"


class Decoded(NamedTuple):
    """The text, and what the user should know of how it was read."""

    text: str
    note: str = ""
    doubtful: bool = False


def _alphabetic(script: str, word: str) -> bool:
    for part in re.split(f"[{_SIGNS}!-@\\[-`{{-~]", re.sub(_CUBIC, "", word)):
        foreign = [char for char in part if not char.isascii()]
        if not foreign:
            continue
        if not all(c.isalpha() and unicodedata.name(c, "").startswith(script) for c in foreign):
            return False
        if part not in (part.lower(), part.upper().replace("SS", "ß"), part.upper(), part.title()):
            return False
        if script == "LATIN":
            if len(part) > 1 and (len(foreign) == len(part) or re.search("[^ -~]{4}", part)):
                return False
        elif len(foreign) < max(2, len(part)) or re.search("ς.|σ$|^[ъыьЪЫЬ]|[Ђ-ЃЅЈ-Џђѓѕј-џ]", part):
            return False
    return True


def _everyday(charset: str, ranges: tuple[tuple[int, int], ...], word: str) -> bool:
    """Whether the word keeps to the part of an East Asian set that holds the common characters."""
    try:
        codes = [int.from_bytes(char.encode(charset)) for char in word if not char.isascii()]
    except UnicodeEncodeError:
        return False
    if len(codes) == 1 and len(word) > 2 and word.isalpha():  # an accent and the next letter
        return False
    common = sum(any(low <= code <= high for low, high in ranges) for code in codes)
    return common >= 0.6 * len(codes)


_latin = partial(_alphabetic, "LATIN")
# Each code page with its test of a word. Of two that do equally well, the earlier is likelier.
_CODE_PAGES: dict[str, Callable[[str], bool]] = {
    "cp1252": _latin,
    "gb18030": partial(_everyday, "gb2312", ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9))),
    "cp950": partial(_everyday, "big5", ((0xA140, 0xA1FE), (0xA440, 0xC67E))),
    "cp1250": _latin,
    "cp1251": partial(_alphabetic, "CYRILLIC"),
    "cp1254": _latin,
    "cp1257": _latin,
    "cp932": partial(_everyday, "shift_jis", ((0x8140, 0x8396), (0x889F, 0x9872))),
    "cp949": partial(_everyday, "euc_kr", ((0xB0A1, 0xC8FE),)),
    "cp1253": partial(_alphabetic, "GREEK"),
    "cp1255": partial(_alphabetic, "HEBREW"),
    "cp1256": partial(_alphabetic, "ARABIC"),
    "cp874": partial(_alphabetic, "THAI"),
    "cp850": _latin,
    "mac_roman": _latin,
}


def require_encoding(encoding: object) -> None:
    try:
        b"\0\0\0\0".decode(encoding)  # type: ignore[arg-type]
    except (LookupError, TypeError, ValueError):
        cause = f"{quote(encoding)} is not an encoding; try cp1252, cp1250, gbk or big5"
        raise InputError(cause, "encoding") from None


def decode(
    data: bytes, encoding: str | None = None, names: Iterable[str] = (), *, strict: bool = True
) -> Decoded:
    """Read the bytes. `encoding` is for a file that is not Unicode; `names` may occur in it.

    Where readings in different scripts do equally well, raise if `strict`, and else say so.
    A reading is `doubtful` if it is poor, or if a plausible rival spells a word otherwise, unless
    the names hold all its words.
    """
    unicode = _unicode_form(data)
    try:
        text = data.decode(unicode)
        if text.isascii() or unicode != "utf-8" or not _is_utf8_by_chance(text):
            return Decoded(text)
    except UnicodeDecodeError as error:
        if unicode != "utf-8" or (not encoding and _is_mostly_utf8(data)):
            raise _broken(data, error) from None
    if encoding:
        try:
            return Decoded(data.decode(encoding))
        except UnicodeDecodeError as error:
            raise _broken(data, error, encoding) from None

    words = list(dict.fromkeys(_WORD.findall(data)))[:_SAMPLE_WORDS]
    readings = {}
    for page in _CODE_PAGES:
        try:
            readings[page] = b" ".join(words).decode(page)
            data.decode(page)
        except UnicodeDecodeError:
            readings.pop(page, None)
    names = [name for name in names if not name.isascii()]
    pages, sure = _likeliest(readings, names)
    shown = _differences(pages, readings)
    if strict and not sure:
        raise InputError(f"is not UTF-8, and its encoding is ambiguous: {', '.join(shown)}; {_FIX}")
    note = f"is not UTF-8; read {shown[0]}"
    if len(shown) > 1:
        note += f", though it could be {' or '.join(shown[1:])}; if so, {_FIX}"
    elif not sure:
        note += f"; if that is wrong, {_FIX}"
    known = " ".join(names).casefold()
    vouched = all(word in known for word in readings[pages[0]].casefold().split(" "))
    return Decoded(data.decode(pages[0]), note, not vouched and (not sure or len(shown) > 1))


def _unicode_form(data: bytes) -> str:
    marked = data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    found = json.detect_encoding(data)  # marks, and UTF-16 or UTF-32 that starts with ASCII
    if marked or found.startswith("utf-32"):
        return found
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) * 10 > min(len(data), 4096):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _is_utf8_by_chance(text: str) -> bool:
    if re.search("[^\0-\u07ff]", text) or not _ODD_UTF8.search(text):
        return False
    return _CODE_PAGES["gb18030"](text.encode().decode("gb18030", "replace"))


def _is_mostly_utf8(data: bytes) -> bool:
    """A UTF-8 file with a few stray bytes must not be read as a code page."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    chance = any(unicodedata.category(char) in ("Cn", "Co") for char in set(text))
    return not chance and len(text) - len(text.encode("ascii", "ignore")) - bad >= 4 * bad


def _broken(data: bytes, error: UnicodeDecodeError, name: str = "") -> InputError:
    line = data.count(b"\n", 0, error.start) + 1
    return InputError(f"line {line:,} is not {name or error.encoding} text; save the file as UTF-8")


def _likeliest(readings: dict[str, str], names: Iterable[str]) -> tuple[list[str], bool]:
    """The code pages that read best, and whether they agree on the script."""
    known = {
        part.casefold()
        for name in names
        for part in re.findall(r"[^\W\d_]+", name)
        if not part.isascii() and len(part) > 1
    }
    scores = {}
    for page, text in readings.items():
        words = text.split(" ")
        scores[page] = (
            len(known.intersection(re.findall(r"[^\W\d_]+", text.casefold()))),
            sum(map(_CODE_PAGES[page], words)) / len(words),
        )
    named, wordlike = best = max(scores.values())
    pages = [page for page in readings if scores[page] == best]
    if not named and wordlike < 0.6:
        return sorted(readings, key=scores.__getitem__, reverse=True), False
    if pages[0] == "cp1252" and _is_plainly_western(readings["cp1252"]):
        return pages[:1], True
    if named:
        return pages, True
    pages = [pages[0], *(page for page in pages if readings[page] != readings[pages[0]])]
    if pages[0] == "cp1252" and len(pages) > 1 and _ODD_WESTERN.search(readings["cp1252"]):
        return pages, False
    if len({_CODE_PAGES[page] for page in pages}) == 1:
        return pages, True
    return _by_letter_frequency(pages, readings)


def _is_plainly_western(text: str) -> bool:
    rest = _PLAIN_WESTERN.sub("", re.sub(_CUBIC, "", text))
    return not _ODD_WESTERN.search(text) and all(c.isascii() or c in _SIGNS for c in rest)


def _by_letter_frequency(pages: list[str], readings: dict[str, str]) -> tuple[list[str], bool]:
    from charset_normalizer import from_bytes

    fit = {}
    for page in pages:
        # The detector needs some length to judge by, and is asked about one reading at a time.
        sample = " ".join([readings[page]] * (1 + 200 // len(readings[page])))
        match = from_bytes(sample.encode(), cp_isolation=["utf_8"], threshold=1.0).best()
        fit[page] = match.coherence - match.chaos if match else -1.0
    first = _CODE_PAGES[pages[0]]
    rivals = [page for page in pages if _CODE_PAGES[page] is not first]
    if fit[pages[0]] >= 0.2 + max(fit[page] for page in rivals):
        return [page for page in pages if page not in rivals], True
    return pages, False


def _differences(pages: list[str], readings: dict[str, str]) -> list[str]:
    """Up to three readings of the first word on which the code pages differ."""
    by_word = list(zip(*(readings[page].split(" ") for page in pages), strict=False))
    telling = next((words for words in by_word if len(set(words)) > 1), by_word[0])
    shown: dict[str, str] = {}
    for page, word in zip(pages, telling, strict=True):
        shown.setdefault(word, f"{quote(word, 30)} as {page}")
    return list(shown.values())[:3]
