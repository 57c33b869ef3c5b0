"""The single runs of a sweep, and the file that keeps the finished ones."""

import json
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from tas.io.digest import digest
from tas.io.files import FilePath, blaming, read_bytes, write_bytes
from tas.model.errors import InputError, NoPlanError, SolverError
from tas.model.problem import Problem
from tas.planning.solve import solve
from tas.replay.outlook import stakes_of
from tas.studies.sweep_axes import Point, at_point, varies_risk

FORMAT = "tas-sweep-runs/1"


class Run(NamedTuple):
    """The figures of one solve, or why it has no plan."""

    cost: float | None = None
    trucks: int | None = None
    co2_kg: float | None = None
    left_over: int = 0
    failure: str = ""
    # The file has these only where they are not the defaults.
    skipped: int = 0
    road_cost: float | None = None
    expected_cost: float | None = None
    misses: float | None = None
    late_boxes: float | None = None
    overtime_min: float | None = None


_OPTIONAL = {
    name: Run._field_defaults[name] for name in Run._fields[Run._fields.index("skipped") :]
}


def run_once(problem: Problem, point: Point, seed: int, options: Mapping[str, Any]) -> Run:
    try:
        result = solve(at_point(problem, point), seed=seed, **options)
    except NoPlanError as error:
        lines = [line.strip() for line in str(error).splitlines() if "--partial" not in line]
        return Run(failure=" ".join(lines[:2]))
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt  # a run that was cut short must not count as finished
    if result.failure:
        raise SolverError(result.failure, result.bound)
    left_over = sum(left.count for left in result.left_over)
    skipped = sum(boxes for _, boxes in result.report.skipped)
    run = Run(result.cost.total, result.trucks, result.report.co2_kg, left_over, "", skipped)
    if not (varies_risk(point) or stakes_of(result).priced) or (risk := result.risk) is None:
        return run
    return run._replace(
        road_cost=risk.mean_cost,
        expected_cost=risk.expected_cost,
        misses=risk.expected_misses,
        late_boxes=risk.expected_late_boxes,
        overtime_min=risk.expected_overtime_min,
    )


def fingerprint(*inputs: object) -> str:
    return digest(inputs, 24, sort_keys=True)


class Checkpoint:
    """Finished runs, one JSON line each, under a fingerprint of all that decides their outcome."""

    def __init__(self, path: FilePath | None) -> None:
        self.path = path
        self.runs: dict[str, Run] = {}
        if path is None:
            return
        header = json.dumps({"format": FORMAT}).encode()
        data = read_bytes(path) if os.path.exists(path) else b""
        first, *lines = data.splitlines() or [header]
        if first != header:
            raise InputError("is not the checkpoint of a sweep; choose another name", str(path))
        for line in lines:
            try:
                values = _OPTIONAL | json.loads(line)
                self.runs[values["run"]] = Run(*(values[name] for name in Run._fields))
            except (ValueError, LookupError, TypeError):
                continue  # a line that a crash cut short; its run is done again
        if not data.endswith(b"\n"):
            write_bytes(path, b"\n".join([header, *lines, b""]))

    def add(self, key: str, run: Run) -> None:
        self.runs[key] = run
        if self.path is not None:
            said = (item for item in run._asdict().items() if item not in _OPTIONAL.items())
            values = {"run": key, **dict(said)}
            with blaming(self.path, "written"), open(self.path, "a", encoding="ascii") as file:
                file.write(json.dumps(values) + "\n")
