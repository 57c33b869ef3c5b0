"""The studies on days of version 2."""

import re
from pathlib import Path

import pytest

import tas
from cases import save, terminal, tiny, tiny_values
from planted import FEATURES, planted_day
from tas.cli.main import main

STORED = Path(__file__).parents[1] / "stored"
QUICK = {"seeds": 1, "generations": 2, "threads": 1}
# A trip burns 46.5 l in a diesel, which costs 69.75 and emits 116.25 kg, or 90 kWh for 9 and 18 kg.
BATTERY = {
    "name": "battery",
    "trucks": 0,
    "fixed_cost": 170,
    "fuel_empty_l_per_km": 1,
    "fuel_full_l_per_km": 2,
    "fuel_idle_l_per_h": 0,
    "fuel_per_l": 0.1,
    "co2_kg_per_l": 0.2,
}
FLEET = {"trucks": None, "groups": [{"name": "diesel", "trucks": 1}, BATTERY]}


def test_the_price_of_a_tonne_as_a_battery_truck_is_added():
    none, one = tas.sweep(tiny(fleet=FLEET), {"battery.trucks": [0, 1]}, **QUICK).rows()
    assert (none["co2_kg_mean"], one["co2_kg_mean"]) == pytest.approx((116.25, 18))
    assert one["co2_avoided_kg"] == pytest.approx(98.25)
    assert one["cost_per_t_avoided"] == pytest.approx((179 - 169.75) / 0.09825)


def test_the_command_varies_a_group_and_prices_along_any_field(tmp_path, capsys):
    path = save(tmp_path / "day.json", tiny_values(fleet=FLEET))
    flags = "--vary battery.trucks=0,1 --vary carbon_per_kg=0,1 --seeds 1 --generations 2"
    avoided = {}
    for along in ("battery.trucks", "carbon_per_kg"):
        table = tmp_path / f"{along}.csv"
        assert (
            main(["sweep", str(path), *flags.split(), "--co2-along", along, "-o", str(table)]) == 0
        )
        head, *rows = (line.split(",") for line in table.read_text("utf-8-sig").splitlines())
        avoided[along] = [float(row[head.index("co2_avoided_kg")]) for row in rows]
    assert avoided == dict.fromkeys(avoided, pytest.approx([0, 0, 0, 98.25]))


def test_a_sweep_shows_the_boxes_that_a_carbon_price_has_skipped(tmp_path):
    problem = tiny(orders=[{"id": "A", "terminal": "Quay", "size": 40, "skip_cost": 250}])
    options = QUICK | {"generations": 20, "seeds": 3}  # a first plan moves every box that it can
    for _ in range(2):  # the second time from the checkpoint
        table = tas.sweep(
            problem, {"carbon_per_kg": [0, 1]}, checkpoint=tmp_path / "runs", **options
        )
        assert [row["skipped_mean"] for row in table.rows()] == [0, 1]


@pytest.mark.parametrize(
    ("vary", "options", "cause"),
    [
        ({"batery.trucks": [1]}, {}, "no group 'batery'.*did you mean 'battery'"),
        ({"battery.speed_kmh": [50]}, {}, "cannot vary 'battery.speed_kmh'"),
        ({"battery.max_km": [100, -1]}, {}, "name 'battery'"),
        ({"latitude": [50]}, {}, "cannot vary 'latitude'"),
        ({"battery.trucks": [1]}, {"co2_along": "fixed_cost"}, "'fixed_cost' is not varied"),
    ],
)
def test_a_bad_field_of_a_group_is_refused(vary, options, cause):
    with pytest.raises(tas.InputError, match=cause):
        tas.sweep(tiny(fleet=FLEET), vary, **options)


@pytest.mark.parametrize("method", ["paper", "exact"])
def test_a_value_that_the_method_cannot_model_is_refused_before_any_run(method):
    def fail(*_):
        pytest.fail("a run finished")

    with pytest.raises(tas.InputError, match="cost_per_h"):
        tas.sweep(tiny(), {"cost_per_h": [0, 30]}, method=method, on_progress=fail)


def test_a_run_keeps_the_fingerprint_that_the_first_release_gave_it(tmp_path):
    path, problem = tmp_path / "runs.jsonl", tas.read(STORED / "problem-1.json")
    stored = (STORED / "sweep-runs-1.jsonl").read_text()
    path.write_text(kept := stored.replace("abb4a618ecd5ac48ec71fa9a", "a5f1697d89fe42cabba58bdb"))
    options = {"partial": True, "parameters": tas.Parameters(population=4)}
    table = tas.sweep(problem, {"fixed_cost": [300]}, seeds=1, checkpoint=path, **options)
    assert (table.rows()[0]["cost_best"], path.read_text()) == (483.9, kept)


@pytest.mark.parametrize("seed", range(3))
def test_both_sides_of_a_comparison_keep_every_rule(seed):
    problem, _ = planted_day(seed, features=FEATURES, spare=3)
    both = tas.compare(problem, generations=3, threads=1, partial=True)
    for side in both.sides().values():
        assert {one.rule for one in tas.check(problem, side.plan).violations} <= {"missing"}
        assert side.trucks
    assert {row["group"] for row in both.rows()} <= set(problem.specs)
    assert "running cost" in repr(both)


def two_imports_in_the_first_hour():
    periods = [
        {"start": 0, "end": 60, "quota_by_type": {"import": 2}},
        {"start": 100, "end": 200, "quota_by_type": {"import": 0}},
    ]
    order = {"id": "A", "origin": "Quay", "size": 40, "count": 2, "collect_type": "import"}
    return {"terminals": [terminal(periods=periods), terminal("Pier")], "orders": [order]}


def test_the_slot_of_a_type_that_saves_a_truck(tmp_path, capsys):
    path = save(tmp_path / "day.json", tiny_values(**two_imports_in_the_first_hour()))
    assert main(["slots", str(path), "--top", "1", "--bound", "--threads", "1"]) == 0
    base, request = capsys.readouterr().out.splitlines()
    assert re.match(r"With the slots at hand: 386.00, 2 trucks \(.* above the optimum", base)
    assert request == "  Quay 01:40-03:20: 1 more 'import' slot would save 100.00 and 1 truck"
