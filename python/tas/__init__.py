"""Book terminal slots and schedule container trucks at the least cost."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tas.io.reading import example, read, read_plan
    from tas.model.check import Report, check
    from tas.model.cost import Cost
    from tas.model.errors import Fault, InputError, InputWarning, NoPlanError, SolverError, TasError
    from tas.model.fleet import Fleet, Group
    from tas.model.left_over import LeftOver
    from tas.model.order import HeldSlot, Order, Via
    from tas.model.places import Period, Site, Terminal, TurnTime, Yard
    from tas.model.plan import Changes, Delay, Fact, Notice, Plan, Slot, Stop, Trip, Truck
    from tas.model.problem import Prices, Problem
    from tas.model.progress import Progress
    from tas.model.risk import Risk
    from tas.model.table_settings import TableSettings
    from tas.model.timed import Break, TimedTrip, TruckDay, Visit
    from tas.model.violation import Violation
    from tas.planning.bound import bound
    from tas.planning.chromosome import Chromosome
    from tas.planning.replanning.replan import replan
    from tas.planning.result import Result
    from tas.planning.solve import solve
    from tas.replay.simulation import Simulation, StopRisk
    from tas.search.parameters import Parameters
    from tas.studies.compare import Comparison, compare
    from tas.studies.gates.findings import Gates
    from tas.studies.gates.learn import learn_gates
    from tas.studies.reliability import reliability
    from tas.studies.simulate import simulate
    from tas.studies.slots import Request, SlotAdvice, slots
    from tas.studies.sweep import sweep
    from tas.studies.sweep_table import Sweep
    from tas.writing import write

__version__ = "0.1.0"

__all__ = [
    "Break",
    "Changes",
    "Chromosome",
    "Comparison",
    "Cost",
    "Delay",
    "Fact",
    "Fault",
    "Fleet",
    "Gates",
    "Group",
    "HeldSlot",
    "InputError",
    "InputWarning",
    "LeftOver",
    "NoPlanError",
    "Notice",
    "Order",
    "Parameters",
    "Period",
    "Plan",
    "Prices",
    "Problem",
    "Progress",
    "Report",
    "Request",
    "Result",
    "Risk",
    "Simulation",
    "Site",
    "Slot",
    "SlotAdvice",
    "SolverError",
    "Stop",
    "StopRisk",
    "Sweep",
    "TableSettings",
    "TasError",
    "Terminal",
    "TimedTrip",
    "Trip",
    "Truck",
    "TruckDay",
    "TurnTime",
    "Via",
    "Violation",
    "Visit",
    "Yard",
    "bound",
    "check",
    "compare",
    "example",
    "learn_gates",
    "read",
    "read_plan",
    "reliability",
    "replan",
    "simulate",
    "slots",
    "solve",
    "sweep",
    "write",
]

# A name is imported on first use, so that `import tas` costs next to nothing.
_HOMES = {
    "io.reading": "example read read_plan",
    "model.check": "Report check",
    "model.cost": "Cost",
    "model.errors": "Fault InputError InputWarning NoPlanError SolverError TasError",
    "model.fleet": "Fleet Group",
    "model.left_over": "LeftOver",
    "model.order": "HeldSlot Order Via",
    "model.places": "Period Site Terminal TurnTime Yard",
    "model.plan": "Changes Delay Fact Notice Plan Slot Stop Trip Truck",
    "model.problem": "Prices Problem",
    "model.progress": "Progress",
    "model.risk": "Risk",
    "model.table_settings": "TableSettings",
    "model.timed": "Break TimedTrip TruckDay Visit",
    "model.violation": "Violation",
    "planning.bound": "bound",
    "planning.chromosome": "Chromosome",
    "planning.replanning.replan": "replan",
    "planning.result": "Result",
    "planning.solve": "solve",
    "replay.simulation": "Simulation StopRisk",
    "search.parameters": "Parameters",
    "studies.compare": "Comparison compare",
    "studies.gates.findings": "Gates",
    "studies.gates.learn": "learn_gates",
    "studies.reliability": "reliability",
    "studies.simulate": "simulate",
    "studies.slots": "Request SlotAdvice slots",
    "studies.sweep": "sweep",
    "studies.sweep_table": "Sweep",
    "writing": "write",
}

if not TYPE_CHECKING:  # a type checker would take any misspelt name for a real one

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"tas.{home}"), name)
        raise AttributeError(f"module 'tas' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
