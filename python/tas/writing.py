"""The public writer. A file's ending picks its format."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tas.io.files import FilePath, write_bytes
from tas.io.json.json_files import to_json
from tas.model.calendar import in_local_time
from tas.model.errors import InputError

if TYPE_CHECKING:
    from tas.model.plan import Plan
    from tas.model.problem import Problem
    from tas.planning.result import Result
    from tas.replay.simulation import Simulation
    from tas.studies.compare import Comparison
    from tas.studies.gates.findings import Gates
    from tas.studies.sweep_table import Sweep

# For each type, by name, the module that makes each kind of file. It is imported when needed.
_PICTURES = (".png", ".svg")
_FIGURES = dict.fromkeys(_PICTURES, "report.figures")
_STUDY_FIGURES = dict.fromkeys(_PICTURES, "studies.figures")
_ROWS = {".csv": "io.tables.csv_writer"}
_RENDERERS = {
    "Problem": {".json": "", ".xlsx": "io.tables.site_workbook_writer", **_FIGURES},
    "Plan": {".json": ""},
    "Result": {
        ".json": "",
        ".xlsx": "report.workbook",
        ".csv": "io.tables.plan_table_writer",
        ".html": "report.page",
        **_FIGURES,
    },
    "Comparison": _ROWS | _STUDY_FIGURES,
    "Sweep": _ROWS | _STUDY_FIGURES,
    "Simulation": _ROWS,
    "Gates": {
        ".json": "studies.gates.findings:as_json",
        ".xlsx": "studies.gates.findings:as_workbook",
    },
}


@in_local_time
def write(
    item: "Result | Plan | Problem | Comparison | Sweep | Simulation | Gates", path: FilePath
) -> None:
    """Write a file, whose ending picks the format. It is replaced whole, or not at all.

    - A result: .json, .xlsx, .csv or .html. A plan: .json. A problem: .json or .xlsx.
    - A comparison, a sweep or a simulation: .csv. Learned gates: their site, as .json or .xlsx.
    - Figures, with matplotlib, as .png or .svg: a problem's turn times, a result's
      convergence, a comparison or a sweep.
    """
    ending = require_ending(type(item), path)
    module, _, function = _RENDERERS[type(item).__name__][ending].partition(":")
    anything: Any = item
    if not module:
        write_bytes(path, to_json(anything))
    elif ending in _PICTURES:
        write_bytes(path, import_module(f"tas.{module}").render(item, ending))
    else:
        write_bytes(path, getattr(import_module(f"tas.{module}"), function or "render")(item))


def endings(kind: type) -> tuple[str, ...]:
    if kind.__name__ not in _RENDERERS or not kind.__module__.startswith("tas."):
        raise InputError(f"can write a {', a '.join(_RENDERERS)}, but not a {kind.__name__}")
    return tuple(_RENDERERS[kind.__name__])


def require_ending(kind: type, path: FilePath) -> str:
    allowed, ending = endings(kind), Path(path).suffix.lower()
    if ending not in allowed:
        raise InputError(f"the name must end in {', '.join(allowed)}", str(path))
    if ending in _PICTURES:
        import_module("tas.report.figures")  # says so now, not after the work, if it cannot draw
    return ending
