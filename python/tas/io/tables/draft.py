"""A problem while its tables are read: plain values, and the places by any of their names."""

from collections.abc import Iterable
from typing import Any

from tas.io.tables import cells
from tas.model import limits
from tas.model.errors import InputError
from tas.model.raw_values import Values, items, label, minutes, records, yard_name
from tas.model.validation import planning_day

Hours = dict[str, tuple[float, float]]


class Draft:
    """The values are not validated yet, so whatever is malformed is passed over.

    `yard` is the yard's name here, even if it has none or shares that of a terminal.
    """

    def __init__(self, values: Values) -> None:
        self.values = values
        self.terminals, self.sites = _named(values, "terminals"), _named(values, "sites")
        places = self.terminals | self.sites
        self.yard = yard_name(values) or "Yard"
        while self.yard in places:
            self.yard += "*"
        aliases = {self.yard: self.yard}
        for name, place in {self.yard: values.get("yard"), **places}.items():
            aliases |= {str(alias): name for alias in items(place, "aliases")}
        self.places = cells.Names("place", places, aliases)
        if "yard" not in map(cells.fold, [*places, *aliases]):
            self.places.add_alias("Yard", self.yard)
        self.grew = False

    def record(self, name: str) -> Values:
        found = self.terminals.get(name) or self.sites.get(name) or self.values.get("yard")
        return found if isinstance(found, dict) else {}

    def add_site(self, site: Values) -> None:
        if len(self.sites) >= limits.MAX_SITES:
            raise InputError(f"makes more than the limit of {limits.MAX_SITES:,} sites")
        self.values["sites"] = [*items(self.values, "sites"), site]
        self.sites[site["name"]], self.grew = site, True
        self.places.add(site["name"])
        self.add_aliases(site["name"], site.get("aliases", ()))

    def add_aliases(self, name: str, aliases: Iterable[str]) -> None:
        for alias in aliases:
            self.places.add_alias(alias, name)

    @property
    def in_order(self) -> list[str]:
        """The places in the order of the matrices."""
        return [self.yard, *self.terminals, *self.sites]

    @property
    def fleet(self) -> Values:
        found = self.values.get("fleet")
        return found if isinstance(found, dict) else {}

    @property
    def groups(self) -> dict[str, Values]:
        return _named(self.fleet, "groups")

    @property
    def tags(self) -> list[str]:
        """All that an order can ask of a truck."""
        owners = (self.fleet, *self.groups.values())
        return [*self.groups, *(str(tag) for owner in owners for tag in items(owner, "tags"))]

    @property
    def types(self) -> set[str]:
        """The types of transaction that have a quota."""
        periods = (p for gate in self.terminals.values() for _, p in records(gate, "periods"))
        quotas = (period.get("quota_by_type") for period in periods)
        return {name for quota in quotas if isinstance(quota, dict) for name in quota}

    @property
    def hours(self) -> Hours:
        """When each gate opens and closes."""
        day, hours = planning_day(self.values), {}
        for name, gate in self.terminals.items():
            opens, closes = minutes(gate, "opens", day), minutes(gate, "closes", day)
            if opens is not None and closes is not None:
                hours[name] = opens, closes
        return hours


def _named(values: Values, key: str) -> dict[str, dict[str, Any]]:
    named = ((label(record, "name"), record) for _, record in records(values, key))
    return {name: record for name, record in named if name is not None}
