import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analysis import FishwheelError, run_method
from tests.helpers import by, table


def broods(seed, n=30, noise=0.3):
    """Broods 1980 on, with returns known through the year 1980 + n."""
    rng = np.random.default_rng(seed)
    strength, years = rng.lognormal(9, 0.5, n), np.arange(1980, 1980 + n)
    ages = {
        f"age_{age}": np.where(years + age <= 1980 + n, share * strength * rng.lognormal(0, noise, n), np.nan)
        for age, share in ((3, 0.1), (4, 0.6), (5, 0.3))
    }
    return table("broods", brood_year=years, **ages)


def test_exact_siblings_and_the_recent_mean():
    data = broods(1, noise=0)
    result = run_method("forecast", [data])
    ages, known = by(result.tables["by_age"], "age"), by(data, "brood_year")
    assert result.values["year"] == 2011
    assert ages["4"]["sibling"] == approx(6 * known[2007]["age_3"])
    assert ages["3"]["forecast"] == approx(np.mean([known[year]["age_3"] for year in range(2003, 2008)]))
    assert result.values["forecast"] == approx(sum(ages[age]["forecast"] for age in "345"))


@given(st.integers(0, 1000), st.integers(1998, 2010))
def test_a_hindcast_is_the_forecast_that_would_have_been_made(seed, year):
    data = broods(seed)
    later = {(row.index, f"age_{age}"): None for row in data for age in (3, 4, 5) if row["brood_year"] + age >= year}
    then = run_method("forecast", [data.with_values(later)]).values
    past = by(run_method("forecast", [data]).tables["hindcast"])[year]
    assert [past[name] for name in ("forecast", "lower", "upper")] == approx(
        [then[n] for n in ("forecast", "lower", "upper")]
    )


def test_the_80_percent_interval_holds_about_80_percent():
    rows = [row for seed in range(40) for row in run_method("forecast", [broods(seed, 45)]).tables["hindcast"]]
    held = [row["lower"] <= row["actual"] <= row["upper"] for row in rows if row["lower"] is not None]
    assert len(held) > 1000
    assert 0.75 < np.mean(held) < 0.85


def test_an_age_filled_in_to_finish_a_brood_is_not_taken_as_a_return(moses_results):
    assert moses_results["kwiniuk-forecast"].values["year"] == 2001


@pytest.mark.parametrize(
    ("settings", "text"),
    [
        ({"year": 2015}, "more than one year ahead"),
        ({"ages": "4,9"}, "no returns at age 9"),
        ({"year": 1984}, "Too few"),
    ],
)
def test_refusals(settings, text):
    with pytest.raises(FishwheelError, match=text):
        run_method("forecast", [broods(1)], settings)
