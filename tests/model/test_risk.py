import pytest

import tas
from tas.model.risk import Stakes

DAY = tas.example("fan2019")
GATES = [gate | {"grace_min": 10 * at} for at, gate in enumerate(DAY.to_dict()["terminals"])]
RISK = tas.Risk(
    miss_cost=100,
    cutoff_cost=250.5,
    overtime_per_h=0,
    drive_spread=0,
    turn_spread=0.125,
    hour_spread=0.3,
    miss_wait_min=45,
)
RISKY = DAY.replace(risk=RISK, terminals=GATES)


def test_a_file_keeps_the_risk_and_the_grace(tmp_path):
    tas.write(RISKY, tmp_path / "day.json")
    assert tas.read(tmp_path / "day.json") == RISKY


@pytest.mark.parametrize("change", [{"risk": {"turn_spread": 0}}, {"terminals": GATES}])
def test_risk_needs_version_2_but_is_no_rule(change):
    day = DAY.replace(**change)
    assert (day.format, day.newer_fields) == ("tas-problem/2", ())
    assert DAY.replace(risk={}) == DAY


def test_a_caller_wins_over_the_site_and_the_site_over_our_assumptions():
    graces = tuple(gate["grace_min"] for gate in GATES)
    day = RISKY.replace(risk={"hour_spread": None})
    assert Stakes.of(day, miss_cost=7, turn_spread=None) == (7, 250.5, 0, 0, 0.125, 0.2, 45, graces)
    assert set(Stakes.of(day, grace_min=0).grace_min) == {0}
    assert Stakes.of(day).priced
    assert not Stakes.of(day, miss_cost=0, cutoff_cost=0).priced


@pytest.mark.parametrize(
    ("risk", "cause"),
    [
        ({"miss_cost": -1}, "risk.miss_cost: must not be negative"),
        ({"turn_spread": 20}, "risk.turn_spread: is past the limit"),
        ({"mis_cost": 1}, "did you mean 'miss_cost'"),
    ],
)
def test_bad_risk_is_named(risk, cause):
    with pytest.raises(tas.InputError, match=cause):
        DAY.replace(risk=risk)
