"""However the solver's process ends, the caller learns of it, and keeps what it had found."""

import os
import pickle
import subprocess
import sys

import pytest

import tas
from cases import case, save, terminal, tiny, tiny_values
from tas.cli.main import main
from tas.exact.process import Workers
from tas.model.errors import SolverError

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals or a shell")
KILL = "os.kill(os.getpid(), 9)"
# One truck cannot meet all the cut-offs, which takes the solver to prove.
TIMES = {"A": {"due": 40}, "B": {"ready": 300, "due": 340}, "C": {"ready": 310, "due": 350}}
ORDERS = [{"id": name, "terminal": "Quay", "size": 40, **times} for name, times in TIMES.items()]
CLASH = tiny(orders=[*ORDERS, {"id": "D", "terminal": "Quay", "size": 40, "ready": 500}])


@pytest.fixture
def in_the_child(tmp_path, monkeypatch):
    """Takes code that each new Python process then runs first."""

    def install(code):
        (tmp_path / "sitecustomize.py").write_text(f"import os, sys\n{code}\n")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)

    return install


@pytest.fixture
def frozen(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("started the app again"))


def after_messages(count, action):
    return f"""
import pickle
dumps, sent = pickle.dumps, []
def once(word):
    if word[0] != "failed" and len(sent) == {count}:
        {action}
    sent.append(word)
    return dumps(word)
pickle.dumps = once
"""


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        pytest.param(KILL, "was killed, perhaps for want of memory", marks=posix),
        ("os._exit(0)", "ended with exit code 0"),
        ("raise MemoryError", "ran out of memory"),
        ("1 / 0", "failed: ZeroDivisionError"),
    ],
)
def test_an_unfinished_bound_is_an_error_that_keeps_the_best(in_the_child, action, cause):
    in_the_child(after_messages(2, action))
    problem = case("fan2019")
    with pytest.raises(SolverError, match=cause) as caught:
        tas.bound(problem)
    assert tas.bound(problem, 0) < pickle.loads(pickle.dumps(caught.value)).bound < 64_426.47


@posix
def test_the_exact_method_keeps_its_plan(in_the_child):
    in_the_child(after_messages(1, KILL))
    result = tas.solve(CLASH, method="exact", threads=1)
    assert (result.stop_reason, result.report.ok) == ("solver_failed", True)
    assert "was killed" in result.failure
    assert 0 < result.bound < result.cost.total


def test_a_problem_that_cannot_cross_to_the_process(monkeypatch):
    local = type("Local", (tas.Problem,), {"__module__": "__main__"})
    with pytest.raises(SolverError, match="could not be given the problem"):
        tas.bound(local(**tiny_values()))
    monkeypatch.setattr(sys.modules["__main__"], "Local", local, raising=False)
    with pytest.raises(SolverError, match=r"could not load the problem: .*'Local'"):
        tas.bound(local(**tiny_values()))


def test_a_library_that_does_not_load(in_the_child):
    in_the_child("sys.modules['highspy'] = None")
    with pytest.raises(SolverError, match=r"exit code 1 before it began work: .*highspy"):
        tas.bound(tiny())


def test_it_imports_before_it_blocks_on_its_pipe_and_may_print(in_the_child):
    in_the_child(
        "print('noise ' * 50_000, flush=True)\nread = os.read\n"
        "os.read = lambda *a: read(*a) if 'highspy' in sys.modules else os._exit(7)"
    )
    assert tas.bound(tiny()) == pytest.approx(193)


@pytest.mark.parametrize(
    ("executable", "cause"),
    [("", "sys.executable is empty"), (None, "sys.executable is empty"), ("absent", "absent")],
)
def test_no_interpreter(monkeypatch, executable, cause):
    monkeypatch.setattr(sys, "executable", executable)
    result = tas.solve(tiny(), bound=True, generations=1)
    assert (result.stop_reason, result.report.ok) == ("solver_failed", True)
    assert cause in result.failure
    assert 0 < result.bound <= result.cost.total


@posix
def test_an_app_that_embeds_python_starts_no_chain_of_copies(tmp_path, monkeypatch):
    code = "import sys, tas; sys.executable = 'app'; tas.bound(tas.example())"
    (app := tmp_path / "app").write_text(f'#!/bin/sh\nexec "{sys.executable}" -c "{code}"\n')
    app.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(app))
    with pytest.raises(SolverError, match=r"before it began work: .*needs a Python interpreter"):
        tas.bound(tiny())


def test_in_a_frozen_app_all_but_the_solver_works(frozen):
    assert tas.solve(tiny(), generations=1).failure is None
    with pytest.raises(tas.NoPlanError, match=r"(?s)with 2 trucks.*unproved.*frozen") as caught:
        tas.solve(CLASH.replace(fleet={"trucks": 1}), generations=5)
    assert not caught.value.impossible

    periods = [{"start": start, "end": start + 120, "quota": 1} for start in (0, 480)]
    scarce = tiny(
        terminals=[terminal(periods=periods), terminal("Pier")],
        orders=[{"id": "A", "terminal": "Quay", "size": 40, "count": 2}],
        fleet={"max_shift_min": 200},
    )
    advice = tas.slots(scarce, top=1)
    assert advice.requests[0].saving == pytest.approx(100)
    assert "frozen" in advice.failure
    assert advice.failure in str(advice)

    with pytest.raises(SolverError, match="frozen"):
        tas.solve(tiny(), method="exact", partial=True)
    with pytest.raises(SolverError, match="frozen"):
        tas.sweep(tiny(), {"fixed_cost": [1]}, method="exact")


@pytest.mark.parametrize(
    ("command", "kept"),
    [("bound", "192.99"), ("solve --bound -o plan.json", "Wrote"), ("solve --method exact", "")],
)
def test_the_commands_exit_with_3(frozen, tmp_path, monkeypatch, capsys, command, kept):
    monkeypatch.chdir(tmp_path)
    assert main([*command.split(), str(save(tmp_path / "day.json", tiny_values()))]) == 3
    out, err = capsys.readouterr()
    assert kept in out
    assert "frozen app" in err


@pytest.mark.parametrize("flags", [[], ["--partial"]])
def test_ctrl_c_before_a_first_plan_writes_nothing(tmp_path, monkeypatch, capsys, flags):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Workers, "messages", interrupt)
    day, plan = save(tmp_path / "day.json", tiny_values()), save(tmp_path / "plan.json", "old")
    assert main(["solve", str(day), "--method", "exact", "-o", str(plan), *flags]) == 130
    assert capsys.readouterr().err == "tas: interrupted; nothing was written\n"
    assert plan.read_text() == '"old"'
