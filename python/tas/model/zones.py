"""The ways in which people and programs write a time zone."""

import re
import unicodedata

_CODES = (
    "utc|gmt|zulu|cet|cest|mez|mesz|eet|eest|bst|msk|edt|cst|cdt|mst|mdt|pst|pdt|akst|akdt|hst|ast"
    "|adt|nst|ndt|brt|clt|clst|sast|gst|pkt|hkt|sgt|myt|pht|jst|kst|wib|wita|a[ecw][sd]t|nz[sd]t"
)
# These are words too, so they count only in capitals.
_CAPITALS = "Z|UT|[ECMP]T|EST|WET|WEST|MET|IST|IDT|ICT|TRT|WAT|CAT|EAT|ART|COT|PET|WIT"
_AREAS = "africa|america|antarctica|asia|atlantic|australia|europe|indian|pacific|etc|us|canada"
_REGIONS = "eastern|central|mountain|pacific|atlantic|european|universal|greenwich|china|beijing"
_NAME = (
    rf"(?<![^\W\d_])(?:(?:{_CODES}|(?-i:{_CAPITALS}))(?: ?[+-] ?\d\d?(?::?\d\d)?)?"
    rf"|(?:{_AREAS})/[a-z_/-]+|(?:(?:{_REGIONS}) )+(?:(?:standard|daylight|summer|mean) )?time"
    rf"|\w+ (?:standard|daylight|summer) time|(?<=\()(?:{_REGIONS})(?=\)))(?![^\W\d_])"
    r"|北京时间|北京時間|世界时"
)
_IN_WORDS = re.compile(rf"{_NAME}|(?<=[ (\[])[+-](?:0\d|1[0-4])(?::?[0-5]\d)?(?![\w:])", re.I)
_CLOCK = r"\d(?:[:.h]\d\d|\d{3}| ?[ap]\.?m\.?| ?h| ?uhr)"
# "+1" after a bare clock time is the next day. Offsets have a zero, minutes, a minus or a date.
_AFTER_A_TIME = re.compile(
    r"(?:\d[:h]\d\d|\d\.\d\d|[ t]\d{4}|t\d{6}|\d ?(?:[ap]\.?m\.?|h|uhr))(?:[.,]\d+)? ?\(?"
    r"(?:\+ ?0\d|[+-] ?\d\d?[:.]\d\d|[+-]\d{4}|(?<=[: ]\d\d)-\d\d?| -\d\d?)\)?$"
    r"|:\d\d:\d\d(?:[.,]\d+)? ?\+\d\d$"
    r"|\d[-/.\w, ]*[ t]\d\d?(?:[:h.]?\d\d)*(?:[.,]\d+)? ?(?:[ap]m ?)?\(?\+\d+\)?$",
    re.I,
)


def _normal(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:200]).replace("−", "-")
    return re.sub(r"(?<=[a-z])(?=UTC|Utc|GMT|Gmt)", " ", text)


def zone_in(words: str) -> str:
    """The time zone that a header or a title names, if any."""
    found = _IN_WORDS.search(_normal(words))
    return found[0] if found else ""


def without_zone(words: str) -> str:
    return _IN_WORDS.sub("", _normal(words))


def has_zone(time: str) -> bool:
    """Whether a written time carries a zone's name or an offset."""
    text = _normal(time).strip()
    if re.search(_CLOCK, text, re.I) and re.search(_NAME, text.upper(), re.I):
        return True
    return bool(_AFTER_A_TIME.search(text))


def zone_error(shown: str) -> ValueError:
    return ValueError(f"{shown} has a time zone; give the yard's local time, without one")
