import json
import pickle
import unicodedata
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import tas
from cases import CASES, case, save, terminal, tiny, tiny_values
from tas.io.json.schema import json_schema

DOCS = Path(__file__).parents[3] / "docs"


def message_for(path, reader=tas.read):
    with pytest.raises(tas.InputError) as caught:
        reader(path)
    assert path.name in str(caught.value)
    return str(caught.value)


def test_every_fault_comes_in_one_message_with_its_place(tmp_path):
    values = tiny_values(
        fleet={"sped_kmh": 1, "fixed_cost": -1},
        prices={"fuel_per_l": float("nan")},
        terminals=[
            terminal(periods=[{"start": 0, "end": 90}, {"start": 60, "end": 120, "quota20": 1}]),
            terminal("Pier"),
        ],
        distance_km=[[0, 1, 1], [1, 0], [1, 1, 0]],
        orders=[{"id": "A", "terminal": name, "size": 40} for name in ("Quay", "Peir")],
    )
    path = tmp_path / "day.json"
    path.write_text(json.dumps(values).replace('"yard": {', '"yard": {"loading_min": 1, '))
    message = message_for(path)
    for fault in (
        "9 faults",
        "fleet.sped_kmh: unknown key; did you mean 'speed_kmh'?",
        "periods[1].quota20 (name 'Quay'): unknown key; did you mean 'quota_20'?",
        "fleet.fixed_cost: must not be negative",
        "prices.fuel_per_l: must be a finite number",
        "terminals[0].periods[1] (name 'Quay'): starts at 01:00 and overlaps periods[0]",
        "distance_km[1]: has 2 values, but needs 3",
        "orders[1].id (id 'A'): 'A' is repeated from orders[0]",
        "unknown terminal 'Peir'; did you mean 'Pier'?",
        "yard.loading_min: the key is repeated",
    ):
        assert fault in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("[1]", "one JSON object"),
        ('{"format": "tas-problem/1",\n}', "not valid JSON"),
        ('{"format": "tas-plan/1", "trucks": []}', "'tas-problem/2' is needed"),
        ('{"format": "tas-problem/3"}', "'tas-problem/1' or 'tas-problem/2' is needed"),
        ("[" * 100_000, "nested"),
        ('{"name":' + "[" * 200 + "]" * 200 + "}", "nested"),
        ('{"name":' + "9" * 5000 + "}", "too long"),
        (json.dumps(tiny_values()).replace('"size"', f'"count": {10**12}, "size"'), "limit"),
        (json.dumps(tiny_values(terminals=[{}] * 501)), "limit of 500"),
        (json.dumps(tiny_values(terminals=[terminal(closes=10**6)])), "limit of 14 days"),
    ],
    ids=lambda value: value[:20],
)
def test_unusable_files_are_refused_clearly(tmp_path, text, cause):
    path = tmp_path / "day.json"
    path.write_text(text)
    assert cause in message_for(path)


def test_a_missing_file_and_a_folder(tmp_path):
    assert "no such file" in message_for(tmp_path / "absent.json")
    assert "cannot be read" in message_for(tmp_path)


def spoiled(values):
    """Copies of a JSON value, each with one part replaced by something odd."""
    if isinstance(values, dict | list):
        for key in values if isinstance(values, dict) else range(len(values)):
            for odd in (None, True, "x", -1, 1e308, 10**400, [], [[]], {}, *spoiled(values[key])):
                copy = values.copy()
                copy[key] = odd
                yield copy


@pytest.mark.parametrize("reader", [tas.read, tas.read_plan])
def test_no_odd_value_causes_a_traceback(tmp_path, reader):
    stop = {"terminal": "Quay", "enter": 35, "orders": ["A"]}
    plan = {"format": "tas-plan/1", "trucks": [{"trips": [{"start": 0, "stops": [stop]}]}]}
    refused = 0
    for values in spoiled(tiny_values() if reader is tas.read else plan):
        try:
            reader(save(tmp_path / "odd.json", values))
        except tas.InputError as error:
            refused += bool(str(error))
    assert refused > 60


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_read_as_the_clean_file(tmp_path, encoding):
    problem = case("depot-small")
    assert tas.read(save(tmp_path / "day.json", problem.to_dict(), encoding)) == problem


@pytest.mark.parametrize(
    ("typed", "minutes"),
    [(450, 450), ("07:30", 450), ("25:30", 1530), ("01:30+1", 1530), ("2026-03-03T01:30", 1530)],
)
def test_ways_to_type_a_time(typed, minutes):
    order = {"id": "A", "terminal": "Quay", "size": 40, "due": typed}
    assert tiny(date="2026-03-02", orders=[order]).orders[0].due == minutes


@pytest.mark.parametrize(
    ("date", "typed", "cause"),
    [
        (None, "2026-03-02T07:30", "planning day must be given"),
        ("2026-03-02", "2026-03-01T07:30", "before the planning day"),
        ("2026-03-02", "2026-03-02T07:30Z", "time zone"),
        (None, "7.30", "minutes or a clock time"),
        (None, "07:75", "not a time"),
    ],
)
def test_unclear_times_are_refused(date, typed, cause):
    with pytest.raises(tas.InputError, match=cause):
        tiny(date=date, orders=[{"id": "A", "terminal": "Quay", "size": 40, "due": typed}])


def test_a_plan_with_decomposed_accents_names_the_same_terminal(tmp_path):
    stored, path = CASES.parent / "stored", tmp_path / "plan.json"
    text = (stored / "plan-1.json").read_text("utf-8")
    path.write_text(unicodedata.normalize("NFD", text), "utf-8")
    problem = tas.read(stored / "problem-1.json")
    assert (
        tas.read_plan(path, problem) == tas.read_plan(stored / "plan-1.json") != tas.read_plan(path)
    )


def test_a_box_ready_since_yesterday_is_ready_at_midnight():
    order = {"id": "A", "terminal": "Quay", "size": 40, "ready": "2026-03-01T15:00"}
    assert tiny(date="2026-03-02", orders=[order]).orders[0].ready == 0


def test_a_problem_from_numpy_values_is_plain_and_immutable():
    distances = np.array(tiny_values()["distance_km"])
    problem = tiny(distance_km=distances, fleet={"trucks": np.int64(5)})
    distances[0, 1] = 99
    assert problem == tiny() == pickle.loads(pickle.dumps(problem))
    assert problem.replace(fleet={"trucks": 2}).fleet.trucks == 2
    with pytest.raises(AttributeError):
        problem.orders = ()


def published(file_format):
    return json.loads((DOCS / "schemas" / f"{file_format.replace('/', '-')}.json").read_bytes())


@pytest.mark.parametrize(
    ("name", "version"),
    [("fan2019", 1), ("depot-small", 1), ("shuttle-small", 2), ("haulier-small", 2)],
)
def test_a_written_problem_and_its_plan_read_back_and_fit_the_schemas(tmp_path, name, version):
    path = tmp_path / "day.json"
    tas.write(case(name), path)
    assert tas.read(path) == case(name)
    jsonschema.validate(json.loads(path.read_bytes()), published(f"tas-problem/{version}"))
    result = tas.solve(case(name), generations=0, partial=True)
    tas.write(result, path)
    assert tas.read_plan(path) == result.plan
    jsonschema.validate(json.loads(path.read_bytes()), published(f"tas-plan/{version}"))


def test_the_schemas_accept_and_refuse():
    plan = json.loads((CASES / "haulier-small-planted.json").read_bytes())
    jsonschema.validate(plan, published("tas-plan/2"))
    day = case("haulier-small").to_dict()
    for bad in ({"sped_kmh": 1}, {"fixed_cost": -1}, {"trucks": -1}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(day | {"fleet": day["fleet"] | bad}, published("tas-problem/2"))


@pytest.mark.parametrize("kind", ["problem", "plan"])
def test_the_published_schemas_are_current(kind):
    pytest.importorskip("pydantic", minversion="2.14")  # older ones write looser schemas
    assert published(f"tas-{kind}/2") == json_schema(kind), "run `make schemas`"


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "day.json"
    path.write_text("old")

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(tas.InputError, match="no space left"):
        tas.write(tiny(), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("day.json", "old")]
