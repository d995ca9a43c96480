"""Data that would give a wrong number with no sign of it."""

from datetime import date, timedelta

import pytest
from pytest import approx

from analysis import FishwheelError, run_method
from tests.expansion.tagging.test_tagging import matrix
from tests.helpers import said, table

DAY = date(2020, 7, 1)


def test_an_impossible_recovery_probability_is_named():
    result = run_method("stratified-petersen", [matrix([[50, 40], [5, 50]], [190, 955], [1000, 4000], "marked")])
    assert "100% or more in recovery stratum 1" in said(result, "warning")


def test_clock_times_fall_into_their_hours():
    labels = [f"{hour}:00" for hour in range(24)] + [f"{hour % 12 or 12}:20 {'ap'[hour // 12]}m" for hour in range(24)]
    periods = table("period-counts", date=[DAY] * 24 + [DAY + timedelta(1)] * 24, period=labels, count=[*range(24)] * 2)
    daily = run_method("period-expansion", [periods]).tables["daily"]
    assert daily["count"] == approx((828, 828))
    assert daily["se"][0] == daily["se"][1]
    with pytest.raises(FishwheelError, match="more than a day"):
        run_method("period-expansion", [table("period-counts", date=DAY, period=range(30), count=1)])


def test_an_unknown_error_is_not_zero():
    periods = table(
        "period-counts", date=[DAY + timedelta(n) for n in range(9)], period="1", count=[0, 0, 0, 5, 9, 5, 0, 0, 0]
    )
    daily = run_method("period-expansion", [periods], {"minutes_counted": 60, "period_minutes": 1440})
    assert daily.values["passage_se"] is None
    assert run_method("season-passage", [daily.tables["daily"]]).tables["estimates"]["upper"] == (None,)


def test_a_season_cut_short_has_no_interval():
    daily = table("daily-counts", date=[DAY + timedelta(n) for n in range(12)], count=[*range(5), None, *range(6, 12)])
    assert run_method("season-passage", [daily]).tables["estimates"]["upper"] == (None,)


def test_blanks_are_not_zero():
    tags = table("tags", year=2020, site=["Weir", "Nets"], marked=500, examined=[1000, None], recaptured=[50, None])
    with pytest.raises(FishwheelError, match="Enter 0"):
        run_method("mark-recapture", [tags], {"removed_at": "Nets"})
    harvest = table("harvest", year=2020, fishery="Sport", stock=["X", "Y"], harvest=[100, None])
    with pytest.raises(FishwheelError, match="A removal is unknown"):
        run_method("upstream-removals", [table("counts", year=[2020], count=1000), harvest])
    with pytest.raises(FishwheelError, match="the number of fish is blank"):
        run_method(
            "selectivity", [table("fish-samples", year=2020, event="marked", sex=["male", "female"], fish=[9, None])]
        )
    peaks = run_method("peak-count", [table("surveys", date=[DAY], count=5)], {"add_dead": True})
    assert "Carcasses are unknown" in said(peaks, "warning")


def test_one_name_in_two_groups_is_refused():
    surveys = table("surveys", site="Main", group=["G", "H"], date=[DAY, DAY + timedelta(1)], count=[100, 1000])
    with pytest.raises(FishwheelError, match="Main is in both G and H"):
        run_method("area-under-curve", [surveys], {"stream_life": 10})


def test_a_group_window_keeps_a_winter_run_whole():
    surveys = table("surveys", group="G", date=[date(2019, 12, 1), date(2020, 1, 10)], count=[5, 9])
    assert run_method("peak-count", [surveys], {"windows": "G=1 Nov to 31 Jan"}).tables["estimates"]["year"] == (2019,)


def test_under_reporting_is_corrected_stock_by_stock():
    years, catches = [2000, 2001, 2002, 2003, 2002, 2003], [10, 20, 100, 100, 5000, 5000]
    harvest = table("harvest", year=years, fishery="Town", stock=list("XXXXYY"), harvest=catches)
    assert run_method("harvest-infill", [harvest], {"under_reported": "Town=2000-2001"}).values["correction"] == approx(
        100 / 15
    )
    with pytest.raises(FishwheelError, match="not lower in 2002"):
        run_method("harvest-infill", [harvest], {"under_reported": "Town=2002"})


@pytest.mark.parametrize(("method", "output"), [("share-infill", "indices"), ("iterative-infill", "estimates")])
def test_a_fill_from_a_tiny_site_is_doubted(method, output):
    counts = table(
        "counts", year=[*range(2000, 2004)] * 2, site=list("AAAABBBB"), count=[1000, 2000, 1500, None, 5, 10, 8, 0]
    )
    result = run_method(method, [counts])
    assert "only 0.5% of the fish" in said(result, "warning")
    assert result.tables[output]["se"][-1] is None


def test_a_share_fill_below_a_partial_count_is_doubted():
    fish, partial = [100, 200, 150, 100, 50, 90, 80, None], [None] * 7 + [900]
    counts = table("counts", year=[*range(2000, 2004)] * 2, site=list("AAAABBBB"), count=fish, partial=partial)
    assert "below the 900 fish" in said(run_method("share-infill", [counts]), "warning")
