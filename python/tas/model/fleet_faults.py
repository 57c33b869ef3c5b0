"""Faults between the fields of a fleet and its groups, and between those and the places."""

import datetime as dt
from collections.abc import Iterator
from itertools import permutations

from tas.model.raw_values import (
    Finding,
    PlaceNames,
    Values,
    items,
    label,
    records,
    repeats,
    reversed_window,
)
from tas.model.text import quote, suggestion
from tas.model.validation import Location


def fleet_faults(values: Values, day: dt.date | None) -> Iterator[Finding]:
    fleet = values.get("fleet")
    if not isinstance(fleet, dict):
        return
    groups = list(records(fleet, "groups"))
    if "trucks" not in fleet and not fleet.get("groups"):
        strays = suggestion("trucks", map(str, fleet)).removeprefix("; did you mean ").rstrip("?")
        hint = f"; is {strays} a misspelling of it?" if strays else ""
        yield ("fleet", "trucks"), f"is missing{hint}"
    for at, why in repeats(fleet, "groups", "name"):
        yield ("fleet", *at), why

    places = PlaceNames(values)
    sites = {label(site, "name"): site for _, site in records(values, "sites")}
    owners: list[tuple[Location, Values]] = [(("fleet",), fleet)]
    owners += [(("fleet", "groups", index), group) for index, group in groups]
    for where, own in owners:
        if (base := label(own, "base")) is not None:
            if (kind := places.kinds.get(base)) is None:
                yield (*where, "base"), places.unknown(base)
            elif kind == "terminal":
                yield (*where, "base"), f"{quote(base)} is a terminal; a base is the yard or a site"
            elif kind == "site" and sites[base].keys() & {"opens", "closes"}:
                cause = "has opening hours, which a base may not; use starts_from and back_by"
                yield (*where, "base"), f"{quote(base)} {cause}"
        if own is not fleet or not groups:
            for at, why in _hour_faults(fleet | own, day):
                yield (*where, *at), why


def _hour_faults(truck: Values, day: dt.date | None) -> Iterator[Finding]:
    yield from reversed_window(truck, "starts_from", "back_by", day)
    for one, other in permutations(("break_min", "break_after_min")):
        if one in truck and other not in truck:
            yield (other,), f"is missing; {one} needs it"


def base_names(values: Values) -> Iterator[str]:
    fleet = values.get("fleet")
    groups = items(fleet, "groups")
    for group in groups or [fleet]:
        if (base := label(group, "base") or label(fleet, "base")) is not None:
            yield base
