"""Book terminal slots and schedule container trucks at the least cost."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tas.io.reading import example, read, read_plan
    from tas.model.check import Report, check
    from tas.model.cost import Cost
    from tas.model.errors import InputError, InputWarning, NoPlanError, TasError
    from tas.model.plan import Plan
    from tas.model.problem import Problem
    from tas.model.progress import Progress
    from tas.planning.bound import bound
    from tas.planning.chromosome import Chromosome
    from tas.planning.replanning.replan import replan
    from tas.planning.result import Result
    from tas.planning.solve import solve
    from tas.search.parameters import Parameters
    from tas.studies.compare import compare
    from tas.studies.simulate import simulate
    from tas.studies.slots import slots
    from tas.studies.sweep import sweep
    from tas.writing import write

__version__ = "0.1.0"

__all__ = [
    "Chromosome",
    "Cost",
    "InputError",
    "InputWarning",
    "NoPlanError",
    "Parameters",
    "Plan",
    "Problem",
    "Progress",
    "Report",
    "Result",
    "TasError",
    "bound",
    "check",
    "compare",
    "example",
    "read",
    "read_plan",
    "replan",
    "simulate",
    "slots",
    "solve",
    "sweep",
    "write",
]

# A name is imported on first use, so that `import tas` costs next to nothing.
_HOMES = {
    "Chromosome": "planning.chromosome",
    "Cost": "model.cost",
    "InputError": "model.errors",
    "InputWarning": "model.errors",
    "NoPlanError": "model.errors",
    "Parameters": "search.parameters",
    "Plan": "model.plan",
    "Problem": "model.problem",
    "Progress": "model.progress",
    "Report": "model.check",
    "Result": "planning.result",
    "TasError": "model.errors",
    "bound": "planning.bound",
    "check": "model.check",
    "compare": "studies.compare",
    "example": "io.reading",
    "read": "io.reading",
    "read_plan": "io.reading",
    "slots": "studies.slots",
    "replan": "planning.replanning.replan",
    "simulate": "studies.simulate",
    "solve": "planning.solve",
    "sweep": "studies.sweep",
    "write": "writing",
}

if not TYPE_CHECKING:  # a type checker would take any misspelt name for a real one

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'tas' has no attribute {name!r}")
        return getattr(import_module(f"tas.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
