"""`--remember`: write the site again, with the settings that today's tables needed."""

import argparse
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from tas.io.files import write_bytes
from tas.io.json.json_files import site_json
from tas.io.reading import read
from tas.io.table_options import named_columns, named_defaults
from tas.io.tables import cells
from tas.io.tables.draft import Draft
from tas.io.tables.row_filter import conditions
from tas.model.errors import InputError
from tas.model.problem import Problem
from tas.model.text import printable, quote
from tas.writing import write


def remember(args: argparse.Namespace, settings: Mapping[str, Any], tables: Sequence[str]) -> None:
    path, ending = args.remember, Path(args.remember).suffix.lower()
    if ending not in (".json", ".xlsx"):
        raise InputError("the name must end in .json or .xlsx", path)
    used = [args.problem, *tables, *(getattr(args, "output", None) or ())]
    if os.path.realpath(path) in map(os.path.realpath, used):
        raise InputError("is in use by this command; give --remember a new name", path)
    values = _site(args).to_dict()
    old = values.get("tables", {})
    filtered = {cells.fold(condition.header) for condition in conditions(args.where)}
    kept = [w for w in old.get("where", ()) if cells.fold(conditions(w)[0].header) not in filtered]
    columns = named_columns(settings["columns"])
    replaced = set(columns.values()) - {"ignore"}
    merged = {
        "columns": {h: f for h, f in old.get("columns", {}).items() if f not in replaced} | columns,
        "defaults": old.get("defaults", {}) | named_defaults(settings["defaults"]),
        "where": kept + args.where,
        "carry": list(dict.fromkeys(old.get("carry", []) + args.carry)),
        **{k: getattr(args, k) or old.get(k) for k in ("date_order", "skip_hidden", "encoding")},
    }
    values["tables"] = {key: value for key, value in merged.items() if value} or None
    draft = Draft(values)
    for alias, name in args.alias:
        alias, name = (name, alias) if alias in draft.places.names else (alias, name)
        if not draft.places.knows(name.strip()):
            _say(f"the alias {quote(alias)} is not remembered: the site has no {quote(name)}")
            continue
        place = draft.record(draft.places(name.strip()))
        place["aliases"] = list(dict.fromkeys([*place.get("aliases", ()), alias.strip()]))
    site = Problem.from_dict(values)
    if ending == ".xlsx":
        write(site, path)
    else:
        write_bytes(path, site_json(site))
    _say(f"wrote {path}, a site that remembers how its tables are read")


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def _site(args: argparse.Namespace) -> Problem:
    """The site alone, with nothing that holds only for today."""
    orders: list[object] | None = [] if args.orders else None
    try:
        return read(args.problem, orders=orders, encoding=args.encoding)
    except InputError:
        if not args.periods:
            raise
    return read(args.problem, orders=orders, periods=[], encoding=args.encoding)  # it has none
