"""The `tas` command as a shell sees it."""

import json
import os
import re
import signal
import subprocess
import sys

import pytest

import tas
from cases import save, terminal, tiny_values
from tas.cli.main import COMMANDS, main


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "day.json", tiny_values())


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"usage: tas {command}" in capsys.readouterr().out


def test_solve_prints_a_summary_and_nothing_on_standard_error(tmp_path, capsys):
    assert main(["solve", "day.json", "--output", "plan.json"]) == 0
    out, err = capsys.readouterr()
    assert ("1 box, 1 truck, 1 trip, 00:00 to 01:15" in out, err) == (True, "")
    assert json.loads((tmp_path / "plan.json").read_text())["cost"] == pytest.approx(
        {"total": 193, "fixed": 100, "waiting": 0, "carbon": 23.25, "fuel": 69.75}
    )


def test_no_valid_plan_is_exit_code_1(tmp_path, capsys):
    save(tmp_path / "day.json", tiny_values(fleet={"trucks": 0}))
    assert main(["solve", "day.json", "-o", "plan.json"]) == 1
    assert "--partial" in capsys.readouterr().err
    assert not (tmp_path / "plan.json").exists()
    assert main(["solve", "day.json", "--partial", "-o", "plan.json"]) == 0
    assert main(["check", "day.json", "plan.json"]) == 1
    assert "0 of 1 box delivered" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve absent.json", "absent.json: cannot be read"),
        ("solve day.json -o day.json", "is also an input"),
        ("solve day.json -o plan.doc", "must end in"),
        ("solve day.json -o nowhere/plan.json", "cannot be written"),
        ("solve day.json --time-limit -1", "time_limit"),
        ("solve day.json --parameters populaton=3", "did you mean 'population'"),
        ("check day.json day.json", "'tas-plan/2' is needed"),
        ("sweep day.json --vary speed_kmh=60 --checkpoint day.json", "is also an input"),
    ],
)
def test_bad_input_is_exit_code_2(arguments, cause, capsys):
    assert main(arguments.split()) == 2
    assert cause in capsys.readouterr().err


def test_names_cannot_steer_the_terminal(tmp_path, capsys):
    name = "\x1b[2J\x07Quay"
    order = {"id": name, "terminal": name, "size": 40, "count": 2}
    gates = [terminal(name, periods=[{"start": 0, "end": 600, "quota": 1}]), terminal("Pier")]
    save(tmp_path / "day.json", tiny_values(name=name, terminals=gates, orders=[order]))
    for arguments in (
        "solve day.json",
        "solve day.json --partial -o plan.json",
        "check day.json plan.json",
        "replan day.json plan.json --now 0 --out 1 --partial",
        "simulate day.json plan.json --drive-spread 9",
    ):
        main(arguments.split())
        printed = "".join(capsys.readouterr())
        assert r"\x1b" in printed
        assert not set(printed) & {"\x1b", "\x07"}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_writes_the_plan():
    tas.write(tas.example(), "day.json")
    screen, terminal_end = os.openpty()
    command = "-m tas solve day.json --generations 1000000 --output plan.json"
    with subprocess.Popen(
        [sys.executable, *command.split()],
        stdout=subprocess.PIPE,
        stderr=terminal_end,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal_end)
        shown = b""
        while b"generation" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        summary = process.communicate(timeout=60)[0]
    os.close(screen)
    assert re.search(rb"\d%\|.+\| 00:\d\d  cost [\d,.]+, \d+ trucks", shown)
    assert (process.returncode, "interrupted" in summary) == (130, True)
    assert tas.check(tas.example(), tas.read_plan("plan.json")).ok


def test_ctrl_c_after_the_writing_names_the_files(monkeypatch, capsys):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("tas.cli.solve.summary", interrupt)
    assert main(["solve", "day.json", "--generations=0", "-o", "plan.json"]) == 130
    assert capsys.readouterr().err == "tas: interrupted; wrote plan.json\n"
