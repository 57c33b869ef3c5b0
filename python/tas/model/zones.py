"""The ways in which people and programs write a time zone."""

import datetime as dt
import functools
import re
import unicodedata

from tas.model.text import quote, suggestion

# The long patterns are compiled on first use, since most days have no zone.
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
_IN_WORDS = rf"(?i){_NAME}|(?<=[ (\[])[+-](?:0\d|1[0-4])(?::?[0-5]\d)?(?![\w:])"
_CLOCK = r"\d(?:[:.h]\d\d|\d{3}| ?[ap]\.?m\.?| ?h| ?uhr)"
# "+1" after a bare clock time is the next day. Offsets have a zero, minutes, a minus or a date.
_AFTER_A_TIME = (
    r"(?i)(?:\d[:h]\d\d|\d\.\d\d|[ t]\d{4}|t\d{6}|\d ?(?:[ap]\.?m\.?|h|uhr))(?:[.,]\d+)? ?\(?"
    r"(?:\+ ?0\d|[+-] ?\d\d?[:.]\d\d|[+-]\d{4}|(?<=[: ]\d\d)-\d\d?| -\d\d?)\)?$"
    r"|:\d\d:\d\d(?:[.,]\d+)? ?\+\d\d$"
    r"|\d[-/.\w, ]*[ t]\d\d?(?:[:h.]?\d\d)*(?:[.,]\d+)? ?(?:[ap]m ?)?\(?\+\d+\)?$"
)
_OFFSET = re.compile(r"(?:utc|gmt|ut|z)? ?([+-]) ?(\d\d?)(?:[:.]?([0-5]\d))?", re.I)
_LAST_OFFSET = re.compile(r" ?\(?([+-] ?\d\d?(?:[:.]?\d\d)?)\)?$")
# Hours from UTC. A code with two common meanings, such as IST, is not here.
_FIXED = {
    0: "utc gmt zulu z ut wet 世界时",
    1: "cet mez met west bst wat",
    2: "cest mesz eet sast cat",
    3: "eest msk trt eat idt",
    5: "pkt",
    7: "ict wib",
    8: "hkt sgt myt pht wita awst 北京时间 北京時間",
    9: "jst kst wit",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
    -2.5: "ndt",
    -3: "adt brt art clst",
    -3.5: "nst",
    -4: "edt clt",
    -5: "est cdt cot pet",
    -6: "mdt",
    -7: "mst pdt",
    -8: "pst akdt",
    -9: "akst",
    -10: "hst",
}
_SEASONAL = {
    "America/New_York": "et|eastern",
    "America/Chicago": "ct|central",
    "America/Denver": "mt|mountain",
    "America/Los_Angeles": "pt|pacific",
    "America/Halifax": "atlantic",
    "Europe/Berlin": "central european",
    "Europe/Athens": "eastern european",
    "Europe/London": "british",
    "Asia/Shanghai": "china|beijing",
    "UTC": "universal|greenwich",
}


def _normal(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:200]).replace("−", "-")
    return re.sub(r"(?<=[a-z])(?=UTC|Utc|GMT|Gmt)", " ", text)


def zone_in(words: str) -> str:
    """The time zone that a header or a title names, if any."""
    found = re.search(_IN_WORDS, _normal(words))
    return found[0] if found else ""


def without_zone(words: str) -> str:
    return re.sub(_IN_WORDS, "", _normal(words))


def split_zone(time: str) -> tuple[str, str]:
    """A written time without its zone's name or offset, and that name or offset."""
    text = _normal(time).strip()
    if re.search(_CLOCK, text, re.I) and (named := re.search(_NAME, text.upper(), re.I)):
        rest = re.sub(r"[(\[] *[)\]]", "", text[: named.start()] + text[named.end() :])
        rest, offset = split_zone(" ".join(rest.split()))
        return rest, offset or named[0]
    if re.search(_AFTER_A_TIME, text) and (last := _LAST_OFFSET.search(text)):
        return text[: last.start()], last[1]
    return time, ""


def zone_of(time: dt.datetime | dt.time) -> str:
    """The zone of a Python time, as it would be written."""
    if time.tzinfo is None:
        return ""
    return f"{time:%z}"[:5] or str(time.tzinfo)


@functools.cache
def _zone_names() -> dict[str, str]:
    import zoneinfo

    return {name.casefold(): name for name in zoneinfo.available_timezones()}


@functools.lru_cache(maxsize=100)
def site_zone(name: str) -> dt.tzinfo:
    """The zone that a site is in, such as Europe/Berlin. Raises ValueError with the cause."""
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(name)
    except (ValueError, KeyError, OSError):
        known = _zone_names().get(name.strip().replace(" ", "_").casefold())
    if known is None:
        cities = {full.rpartition("/")[2]: full for full in _zone_names().values()}
        hint = suggestion(cities.get(name.title(), name), _zone_names().values())
        raise ValueError(f"{quote(name)} is not a time zone such as Europe/Berlin{hint}")
    return zoneinfo.ZoneInfo(known)


@functools.lru_cache(maxsize=100)
def find_zone(name: str, site: str) -> dt.tzinfo:
    """The zone that a time names. The `site`'s own zone tells which CST is meant."""
    words = name.casefold().strip()
    if (found := _OFFSET.fullmatch(words)) and int(found[2]) <= 14:
        offset = dt.timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return dt.timezone(offset if found[1] == "+" else -offset)
    hours = next((hours for hours, codes in _FIXED.items() if words in codes.split()), None)
    if words in ("cst", "ast") and site.casefold().startswith(("america/", "us/", "canada/")):
        hours = -6 if words == "cst" else -4
    if hours is not None:
        return dt.timezone(dt.timedelta(hours=hours))
    region = re.sub(r"( (standard|daylight|summer|mean))? time$", "", words)
    key = next((key for key, names in _SEASONAL.items() if region in names.split("|")), None)
    if key or "/" in words:
        try:
            return site_zone(key or name)
        except ValueError:
            pass
    raise ValueError(f"has a time zone, {quote(name)}, that is not clear; give it as an offset")
