"""The public readers."""

from importlib import resources

from tas.io import json_files
from tas.io.files import FilePath
from tas.model.errors import InputError
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.text import quote

EXAMPLES = ("fan2019", "depot-small")


def read(path: FilePath) -> Problem:
    """Read a problem file. Raises InputError with every fault in it."""
    return json_files.read_problem(path)


def read_plan(path: FilePath, problem: Problem | None = None) -> Plan:
    """Read a plan file. Dated times in it count from the problem's planning day."""
    return json_files.read_plan(path, problem.date if problem else None)


def example(name: str = "fan2019") -> Problem:
    """A problem that ships with tas: the paper's "fan2019", or the synthetic "depot-small"."""
    if name not in EXAMPLES:
        raise InputError(f"no example is called {quote(name)}; choose {' or '.join(EXAMPLES)}")
    with resources.as_file(resources.files("tas") / "examples" / f"{name}.json") as path:
        return read(path)
