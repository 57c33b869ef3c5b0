"""Times from pandas, numpy and datetime mean the same in `tas.read` and in `tas.Problem`."""

import datetime as dt
import pickle

import numpy as np
import pandas as pd
import pytest

import tas
from cases import save, tiny, tiny_values
from tas.model.origin import Origin

pytestmark = pytest.mark.filterwarnings("error::tas.InputWarning")


@pytest.fixture(params=["Problem", "rows", "frame"])
def dues(request, tmp_path):
    def dues(values, date="2026-03-02"):
        orders = [
            {"id": f"B{n}", "terminal": "Quay", "size": 20, "due": value}
            for n, value in enumerate(values)
        ]
        if request.param == "Problem":
            problem = tas.Problem(**tiny_values(date=date, orders=orders))
        else:
            table = pd.DataFrame(orders) if request.param == "frame" else orders
            problem = tas.read(save(tmp_path / "s.json", tiny_values()), orders=table, date=date)
        return [order.due for order in problem.orders]

    return dues


@pytest.mark.parametrize(
    ("values", "minutes"),
    [
        (pd.to_datetime(["06:00", None, "23:30"], format="%H:%M"), [360, None, 1410]),
        ([dt.datetime.strptime("6:00", "%H:%M"), dt.datetime(1899, 12, 30, 9)], [360, 540]),
        ([dt.time(9), dt.datetime(1900, 1, 1, 1, 30)], [540, 1530]),  # from pd.read_excel
        (np.array(["2026-03-02T09:00", "NaT"], "datetime64[ns]"), [540, None]),
        (np.array([540], "timedelta64[m]").astype("timedelta64[ns]"), [540]),
        (["01:30+1", "09:00+0", "09:00"], [1530, 540, 540]),
    ],
)
def test_times(dues, values, minutes):
    assert dues(values) == minutes


@pytest.mark.parametrize(
    "value",
    [
        dt.time(9, tzinfo=dt.UTC),
        dt.datetime(1900, 1, 1, 9, tzinfo=dt.UTC),
        pd.Timestamp("2026-03-02 09:00", tz="UTC"),
        *("14:00+01", "14:00 +00", "14:00:00+10", "14:00-05", "14:00+0100", "14:00+5:30", "14:00Z"),
        *("2026-03-02 09:00:00+00", "2026-03-02 09:00+1", "2026-03-02T09:00:00.5-03:00"),
        *("02.03.2026 14:00 CET", "3/2/2026 2:00 PM PDT", "2pm +01", "14h00 (+01)", "14:00 et"),
        *("14:00 GMT+8", "UTC 14:00", "14:00 Europe/Berlin", "2 PM Eastern Time", "14:00 北京时间"),
        *("20260302T140000Z", "2 Mar 14:00 +10", "14:00 −05:00", "1400Z"),
    ],
    ids=str,
)
def test_a_time_zone_is_refused(dues, value):
    with pytest.raises(tas.InputError, match="has a time zone"):
        dues([value])


def test_a_cut_off_that_may_be_a_date_alone_gets_a_warning(dues):
    with pytest.warns(tas.InputWarning, match="1 cut-off at 00:00.*23:59") as caught:
        assert dues(pd.to_datetime(["2026-03-03 00:00", "2026-03-02 09:00"])) == [1440, 540]
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("date", [0, 0.0, "0", 86400, "1772409600", 46083, False])
def test_a_number_is_not_a_planning_day(dues, date):
    with pytest.raises(tas.InputError, match=r"date.*date such as 2026-03-02"):
        dues([], date)


def test_a_planning_day_from_numpy(dues):
    assert dues(["2026-03-02T09:00"], np.datetime64("2026-03-02", "ns")) == [540]


def test_the_origin_travels_but_is_no_part_of_the_value():
    problem, plan = tiny(), tas.Plan(trucks=[])
    problem.origin = plan.origin = Origin(("a doubt",), "slots.csv")
    for item, bare in ((problem, tiny()), (plan, tas.Plan(trucks=[]))):
        assert (item, hash(item), item.to_dict()) == (bare, hash(bare), bare.to_dict())
        assert pickle.loads(pickle.dumps(item)).origin == item.origin
    assert problem.replace(name="other").origin == problem.origin
