"""The public writer. A file's ending picks its format."""

from pathlib import Path

from tas.io.files import FilePath, write_bytes
from tas.io.json_files import to_json
from tas.model.errors import InputError
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.result import Result

ENDINGS: dict[type, tuple[str, ...]] = {Problem: (".json",), Plan: (".json",), Result: (".json",)}


def write(item: Result | Plan | Problem, path: FilePath) -> None:
    """Write a result, a plan or a problem. The file is replaced whole, or not at all."""
    require_ending(type(item), path)
    write_bytes(path, to_json(item))


def require_ending(kind: type, path: FilePath) -> str:
    if kind not in ENDINGS:
        raise InputError(f"can write a Result, a Plan or a Problem, not a {kind.__name__}")
    ending = Path(path).suffix.lower()
    if ending not in ENDINGS[kind]:
        raise InputError(f"the name must end in {', '.join(ENDINGS[kind])}", str(path))
    return ending
