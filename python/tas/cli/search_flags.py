"""The flags that steer a search, shared by every command that runs one."""

import argparse
import dataclasses
from collections.abc import Iterable
from typing import Any

from tas.cli.inputs import warn
from tas.model.errors import InputError
from tas.model.problem import Problem
from tas.model.risk import PRICES
from tas.model.text import quote, suggestion
from tas.search.options import METHODS, checked_options
from tas.search.parameters import Parameters

_PARAMETERS = [field.name for field in dataclasses.fields(Parameters)]
_FLAGS: dict[str, dict[str, Any]] = {
    "seed": {"type": int, "metavar": "N", "help": "the same seed gives the same plan (default 0)"},
    "time_limit": {
        "type": float,
        "metavar": "SECONDS",
        "help": "by default, the search stops by itself",
    },
    "generations": {"type": int, "metavar": "N", "help": "the length of the search"},
    "threads": {"type": int, "metavar": "N", "help": "by default, all cores"},
    "method": {"choices": METHODS, "help": "hgavns by default"},
    "partial": {"action": "store_true", "help": "deliver as many boxes as possible"},
    "bound": {"action": "store_true", "help": "also prove how near the optimum the plan is"},
    "margin_min": {
        "type": float,
        "metavar": "MINUTES",
        "help": "keep entries this far clear of period ends, closing times and cut-offs",
    },
    "miss_cost": {"type": float, "metavar": "COST", "help": "for each stop that misses its slot"},
    "cutoff_cost": {"type": float, "metavar": "COST", "help": "for each box past a deadline"},
    "overtime_per_h": {"type": float, "metavar": "COST", "help": "for each hour of overtime"},
    "parameters": {
        "action": "append",
        "metavar": "NAME=VALUE",
        "help": f"set one of {', '.join(_PARAMETERS)}; may be repeated",
    },
}


def add_search_flags(parser: argparse.ArgumentParser, without: tuple[str, ...] = ()) -> None:
    add_flags(parser, "search", [name for name in _FLAGS if name not in (*without, *PRICES)])
    title = "prices of risk, to plan for the least expected cost (0 turns off a site's price)"
    add_flags(parser, title, [name for name in PRICES if name not in without])


def add_flags(parser: argparse.ArgumentParser, title: str, names: Iterable[str]) -> None:
    group = parser.add_argument_group(title)
    for name in names:
        group.add_argument(f"--{name.replace('_', '-')}", default=None, **_FLAGS[name])


def given_flags(args: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def search_keywords(args: argparse.Namespace, problem: Problem) -> dict[str, Any]:
    """The flags that were given, as keywords for `solve`."""
    given = given_flags(args, _FLAGS)
    if "parameters" in given:
        given["parameters"] = Parameters(**dict(map(_parameter, given["parameters"])))
    if doubt := checked_options(**given_flags(args, ("method", *PRICES))).unheeded(problem):
        warn(args, doubt)
    return given


def _parameter(setting: str) -> tuple[str, Any]:
    name, _, text = setting.partition("=")
    name = name.replace("-", "_")
    if name not in _PARAMETERS:
        hint = suggestion(name, _PARAMETERS) or f"; choose from {', '.join(_PARAMETERS)}"
        raise InputError(f"--parameters: unknown name {quote(name)}{hint}")
    if name == "moves":
        return name, tuple(text.split(","))
    try:
        return name, int(text) if text.isdigit() else float(text)
    except ValueError:
        raise InputError(f"--parameters: {name} needs a number, not {quote(text)}") from None
