"""The public writer. A file's ending picks its format."""

from importlib import import_module
from pathlib import Path

from tas.io.files import FilePath, write_bytes
from tas.io.json_files import to_json
from tas.model.errors import InputError
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.result import Result

# The module whose `render` makes each kind of file. It is imported when it is needed.
_RENDERERS: dict[type, dict[str, str]] = {
    Problem: {".xlsx": "problem_workbook"},
    Plan: {},
    Result: {".xlsx": "workbook", ".csv": "box_table", ".html": "page"},
}
ENDINGS = {kind: (".json", *renderers) for kind, renderers in _RENDERERS.items()}


def write(item: Result | Plan | Problem, path: FilePath) -> None:
    """Write a result (.json, .xlsx, .csv or .html), a problem (.json or .xlsx) or a plan (.json).

    The file is replaced whole, or not at all.
    """
    ending = require_ending(type(item), path)
    if ending == ".json":
        write_bytes(path, to_json(item))
    else:
        renderer = import_module(f"tas.report.{_RENDERERS[type(item)][ending]}")
        write_bytes(path, renderer.render(item))


def require_ending(kind: type, path: FilePath) -> str:
    if kind not in ENDINGS:
        raise InputError(f"can write a Result, a Plan or a Problem, not a {kind.__name__}")
    ending = Path(path).suffix.lower()
    if ending not in ENDINGS[kind]:
        raise InputError(f"the name must end in {', '.join(ENDINGS[kind])}", str(path))
    return ending
