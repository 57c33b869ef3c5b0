"""Each flag that a command offers reaches code that takes it."""

import argparse
from importlib import import_module

import pytest

import tas
from cases import save, tiny_values
from tas.cli.main import COMMANDS, main

BASES = {
    "check": "day.json plan.json",
    "report": "day.json plan.json -o page.html",
    "replan": "day.json plan.json --now 00:01 --generations 1",
    "simulate": "day.json plan.json --runs 2",
    "sweep": "day.json --vary fixed_cost=100 --seeds 1 --generations 1",
    "reliability": "day.json --miss-costs 0,50 --generations 1",
    "solve": "day.json --generations 1",
    "compare": "day.json --generations 1",
    "slots": "day.json --time-limit 0",
    "bound": "day.json",
    "gates": "day.json log.csv",
    "example": "-o example.json",
}
# Any other flag gets a 1, which is a good number and a bad name.
VALUES = {
    "--initial": "plan.json",
    "--parameters": "population=4",
    "--date": "2026-03-02",
    "--encoding": "gbk",
    "--late": "1=5",
    "--co2-along": "fixed_cost",
}
NOT_TRIED = ("--help", "--scheduler")  # the tests of sweeps start a cluster for it


def flags_of(command):
    parser = argparse.ArgumentParser()
    import_module(f"tas.cli.{command}").add_arguments(parser)
    return [one for one in parser._actions if one.option_strings]


def exit_code(arguments):
    try:
        return main(arguments)
    except SystemExit as refusal:
        return refusal.code


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_taken(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    path = save(tmp_path / "day.json", tiny_values(fleet={"cost_per_km": 1}))
    tas.write(tas.solve(tas.read(path), generations=1), "plan.json")
    visits = (f"Quay,2026-03-0{day} 08:00,08:30\n" for day in range(1, 7))
    (tmp_path / "log.csv").write_text("Terminal,Arrival,Out\n" + "".join(visits))
    for action in flags_of(command):
        if (flag := action.option_strings[-1]) in NOT_TRIED:
            continue
        value = [next(iter(action.choices or [VALUES.get(flag, "1")]))] * (action.nargs != 0)
        code = exit_code([command, *BASES[command].split(), flag, *value])
        error = capsys.readouterr().err
        if value != ["1"] or action.type in (int, float):
            assert code == 0, (flag, error)
        else:
            assert code == 0 or (code == 2 and error), flag
