"""Run the models on many random days in one process, and print what it finds.

`trials` runs this as a script, because HiGHS must not be loaded beside OR-Tools.
"""

import json
import pickle
import subprocess
import sys

import tas
from tas.causes.floor import Bound
from tas.causes.reach import Reach
from tas.exact import demand
from tas.model.plan import assemble


def trials(name, problems):
    """Each problem, with what the function of that name makes of it."""
    done = subprocess.run(
        [sys.executable, __file__, name], input=pickle.dumps(problems), capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    return zip(problems, json.loads(done.stdout), strict=True)


def prove(problem):
    from tas.exact.jobs.lower_bound import Proof

    proof = Proof(lambda _: None, problem, 0.0)
    list(proof.steps(brief=True, thorough=False))
    return proof.best[:2]


def prove_with_merged_kinds(problem):
    demand._FEW_KINDS, demand._MANY_KINDS = 0, 3
    return prove(problem)


def prove_days(problem):
    """The model of whole days by itself, on its first grid, whether the day needs it or not."""
    from tas.exact.days import grid
    from tas.exact.jobs.lower_bound import Proof

    grid._WORK_PER_BOX = 0
    proof = Proof(lambda _: None, problem, 0.0)
    proof.best = Bound(0.0, 0)
    list(proof._whole_days(None, brief=False))
    return proof.best[:2]


def prove_days_roughly(problem):
    """On the coarsest grids, with tasks merged as on a large day."""
    from tas.exact.days import grid, tasks

    grid._STEPS, grid._LITTLE_WORK, grid._FIRST_WORK_PER_ROW = ((7, 8), (2.3, 16)), 0, 0
    tasks._MERGES = ((4, 240),)
    return prove_days(problem)


def plan(problem):
    """The broken rules, the boxes left over and the cost, after the first grids."""
    from tas.exact.jobs.best_plan import Planner

    problem, drafts = problem.replace(fleet={"max_shift_min": None}), [()]
    if Reach(problem).lots:
        list(zip(range(3), Planner(drafts.append, problem, 0.0, 0).steps(brief=True), strict=False))
    report = tas.check(problem, assemble(drafts[-1]))
    broken = [str(fault) for fault in report.violations if fault.rule != "missing"]
    return broken, sum(fault.amount for fault in report.violations), report.cost.total


if __name__ == "__main__":
    trial = globals()[sys.argv[1]]
    print(json.dumps([trial(problem) for problem in pickle.load(sys.stdin.buffer)]))
