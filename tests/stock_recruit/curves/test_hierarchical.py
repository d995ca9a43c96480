import numpy as np
import pytest
from pytest import approx

from analysis import FishwheelError, run_method
from analysis.core.table import Table
from benchmarks.simulated_regions import simulated_region
from tests.helpers import by, said, table


def region(seed=1, stocks=5):
    return simulated_region(np.random.default_rng(seed), stocks)


def fitted(*tables, **settings):
    return run_method("hierarchical-ricker", list(tables), settings)


def test_its_intervals_hold_the_truth_as_often_as_they_say():
    held = []
    for seed in range(8):
        broods, _, truth = region(seed, 15)
        held += [
            row["s_msy_lower"] < truth[row["stock"]] < row["s_msy_upper"] for row in fitted(broods).tables["stocks"]
        ]
    assert 0.83 < np.mean(held) < 0.97  # 2.5 standard errors of 120 trials


def test_counting_one_stock_in_other_units_scales_only_its_benchmarks():
    broods = region()[0]
    rows = [row for row in broods if row["stock"] == "Stock 001"]
    tenfold = broods.with_values(
        {(row.index, name): 10 * row[name] for row in rows for name in ("spawners", "recruits")}
    )
    before, after = (fitted(own).tables["stocks"].numbers("s_msy") for own in (broods, tenfold))
    assert after == approx(before * [10, 1, 1, 1, 1], 1e-3)


def test_nearly_exact_data_give_the_true_curves():
    spawners, rng = np.linspace(500, 20_000, 40), np.random.default_rng(1)
    stocks = [
        table(
            "spawner-recruit",
            stock=name,
            brood_year=range(1970, 2010),
            spawners=spawners,
            recruits=spawners * np.exp(ln_alpha - spawners / 8000 + rng.normal(0, 0.001, 40)),
        )
        for name, ln_alpha in (("A", 1), ("B", 1.5), ("C", 2.5))
    ]
    found = fitted(Table.stack(stocks)).tables["parameters"]
    assert found["ln_alpha"] == approx([1, 1.5, 2.5], abs=0.01)
    assert found["s_max"] == approx([8000] * 3, 0.01)
    assert found["sigma"] == approx([0.05] * 3, 0.03)  # the prior's floor


def test_a_short_series_moves_toward_the_others():
    spawners = np.array([900, 2000, 3100, 1500])
    recruits = spawners * np.exp(3 - spawners / 5000 + np.array([0.7, -0.8, 0.6, -0.5]))
    short = table("spawner-recruit", stock="Short", brood_year=range(2000, 2004), spawners=spawners, recruits=recruits)
    result = fitted(region(stocks=12)[0], short)
    own = by(result.tables["alone"], "stock")["Short"]
    assert result.values["mu"] < own["ln_alpha_shared"] < own["ln_alpha_alone"] - 0.3


def test_zeros_and_stocks_with_too_few_broods_are_left_out_and_named():
    broods = region()[0].with_values({(0, "recruits"): 0})
    short = table("spawner-recruit", stock="Short", brood_year=[2000, 2001], spawners=[90, 80], recruits=[200, 100])
    result = fitted(broods, short)
    assert "Stock 001 (1992)" in said(result, "warning") and "under 3 complete broods: Short" in said(result, "warning")
    assert (result.values["stocks"], result.values["n"]) == (5, len(broods) - 1)


def test_a_capacity_under_another_name_is_not_lost_in_silence():
    capacities = table("capacities", stock=["stock 001", "Stok 002"], s_max=[9000, 9000], s_max_cv=0.3)
    result = fitted(region()[0], capacities)
    assert result.tables["parameters"]["capacity"][:2] == (9000, None)
    assert "The capacities of Stok 002 match no stock" in said(result, "warning")


@pytest.mark.parametrize(
    ("size", "cv", "words"),
    [(0, 0.3, "Give it in spawners"), (-5, 0.3, "negative"), (900, 0, "above 0"), (900, None, "needs a CV")],
)
def test_a_bad_capacity_is_refused_by_its_row(size, cv, words):
    with pytest.raises(FishwheelError, match=f"row 1.*{words}"):
        fitted(region()[0], table("capacities", stock=["Stock 001"], s_max=[size], s_max_cv=[cv]))


def test_two_stocks_or_mixed_units_are_refused():
    with pytest.raises(FishwheelError, match="at least 3 named stocks"):
        fitted(region(stocks=2)[0])
    broods = region()[0]
    thousands = {(row.index, "recruits"): row["recruits"] / 1000 for row in broods if row["stock"] == "Stock 002"}
    with pytest.raises(FishwheelError, match=r"Stock 002 has about .* single fish"):
        fitted(broods.with_values(thousands))


def test_a_failing_stock_that_sharing_makes_look_sound_is_named():
    spawners = np.array([9000, 8500, 9500, 8000, 10_000, 8800])
    recruits = spawners * np.array([0.3, 0.6, 0.15, 0.4, 0.5, 0.2])
    failing = table(
        "spawner-recruit", stock="Failing", brood_year=range(2000, 2006), spawners=spawners, recruits=recruits
    )
    capacity = table("capacities", stock=["Failing"], s_max=[12_000], s_max_cv=[0.6])
    assert "Fitted alone, Failing would most likely not replace" in said(
        fitted(region(stocks=12)[0], failing, capacity)
    )


def test_a_fit_that_is_cut_off_by_the_grid_says_so():
    broods = region()[0]
    tiny = table("capacities", stock=["Stock 001"], s_max=[broods["spawners"][0] / 40], s_max_cv=[0.05])
    assert "Stock 001 reaches productivities that no salmon has" in said(fitted(broods, tiny), "warning")
