"""Each step's rule gives the SEs that the step itself reports, and keeps shared what its years share."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from analysis.study.registry import METHODS
from analysis.uncertainty.chain import place
from tests.helpers import results_of, table
from tests.uncertainty.helpers import chain, redrawn, run

STEPS = [
    ("simulated-river", "area-under-curve", "counts"),
    ("simulated-river", "peak-count", "estimates"),
    ("simulated-river", "iterative-infill", "estimates"),
    ("kotzebue", "share-infill", "indices"),
    ("kotzebue", "group-infill", "indices"),
    ("kotzebue", "upstream-removals", "estimates"),
    ("kuskokwim-mark-recapture", "habitat-expansion", "estimates"),
]


def output(example, method, name):
    return next(result for result in results_of(example).values() if result.method == method).tables[name]


def correlations(factors):
    varied = [np.log(own) for own in factors.values() if own.std() > 1e-9]
    return np.corrcoef(varied)[np.triu_indices(len(varied), 1)]


@pytest.mark.parametrize(("example", "method", "name"), [step for step in STEPS if step[1] != "upstream-removals"])
def test_a_steps_own_errors_have_the_se_that_it_reports(example, method, name):
    made = output(example, method, name)
    upstream = chain(2)
    for given in made.recipe.given:
        upstream.input(made.recipe, given)
    everything = chain(2)
    everything.of(made)
    factors = chain(40_000, only=set(everything.errors.sources) - set(upstream.errors.sources)).of(made)
    given = {place(row, "count") for row in made.recipe.read.get("counts", ()) if row["count"] is not None}
    rows = [row for row in made if row["se"] and (method == "peak-count" or place(row, "count") not in given)]
    # A fill from a filled donor also carries that donor's error, which its own SE leaves out.
    rows = [row for row in rows if method != "group-infill" or not row.cell("count").origin.parents[0].origin.marks]
    rows = [row for row in rows if row["se"] < row["count"]]
    assert len(rows) >= 5
    for row in rows:
        drawn = row["count"] * factors[place(row, "count")]
        assert (drawn.mean(), drawn.std()) == approx((row["count"], row["se"]), rel=0.05)


@pytest.mark.parametrize(("example", "method", "name"), STEPS[1:])
def test_a_shared_error_in_its_counts_passes_through_as_in_the_step_itself(example, method, name):
    recipe = output(example, method, name).recipe
    counts = replace(recipe.read["counts"], title="Counts", recipe=None)
    made = recipe.run_again({**recipe.given, "counts": [counts]}).tables[name]
    exact = replace(counts, values={**counts.values, "se": (0.0,) * len(counts)})
    drawing = chain(3, only=["Counts"], Counts=(0, 0.1))
    drawing._found[counts.serial] = shared = drawing.of(exact)
    for replicate in range(3):
        again = recipe.run_again({**recipe.given, "counts": [redrawn(counts, shared, replicate)]}).tables[name]
        ours = redrawn(made, drawing.of(made), replicate).numbers("count")
        assert ours == approx(again.numbers("count"), rel=1e-6, nan_ok=True)
        assert ours != approx(made.numbers("count"), rel=1e-4, nan_ok=True)


def test_one_stream_life_is_wrong_alike_in_every_season_and_a_seasons_own_is_not():
    days = [date(year, 8, day) for year in (2000, 2001, 2002) for day in (1, 10, 20)]
    surveys = table("surveys", site="Creek", date=days, count=[0, 500, 0] * 3)
    life = table("stream-life", site="Creek", year=[2002, None], stream_life=10, stream_life_error=2)
    counts = run("area-under-curve", surveys=surveys, life=life).tables["counts"]
    assert correlations(chain().of(counts)) == approx([1, 0, 0], abs=0.06)


def test_a_streams_departure_from_the_habitat_line_lasts():
    factors = chain().of(output("kuskokwim-mark-recapture", "habitat-expansion", "estimates"))
    assert correlations(factors).min() > 0.95


@pytest.mark.parametrize("method", ["share-infill", "iterative-infill"])
def test_fills_that_rest_on_the_same_shares_are_correlated_as_in_repeated_programmes(method):
    """With four complete years, the error in the mean share is a fifth of a fill's variance."""
    rng, misses, ours = np.random.default_rng(3), [], []
    years, sites = np.repeat(np.arange(2000, 2006), 2), ["Lower", "Upper"] * 6
    for programme in range(400):
        fish = 1000 * rng.lognormal(0, [0.001, 0.1] * 6)
        seen = [None if at in (9, 11) else count for at, count in enumerate(fish)]
        result = run(method, counts=table("counts", year=years, site=sites, count=seen))
        made = result.tables[next(iter(METHODS[method].outputs))]
        misses.append(fish.reshape(6, 2).sum(axis=1)[4:] / made.numbers("count")[4:])
        if programme < 5:
            ours += list(correlations(chain(40_000).of(made)))
    assert np.corrcoef(np.transpose(misses))[0, 1] == approx(0.2, abs=0.1)
    assert np.mean(ours) == approx(0.2, abs=0.04)


def test_gaps_filled_from_the_same_years_share_the_error_in_their_mean():
    catches = table("harvest", year=range(2000, 2006), fishery="Sport", harvest=[90, 100, 110, 100, None, None])
    filled = run("harvest-infill", harvest=catches).tables["harvest"]
    assert correlations(chain(20_000).of(filled)) == approx([1 / 3], abs=0.03)  # the mean of two: (1/2) / (1 + 1/2)


def test_what_the_total_run_estimates_share_moves_every_year_of_a_run_model():
    recipe = results_of("kuskokwim-2023")["runs"].tables["runs"].recipe
    anchors = recipe.read["estimates"]
    parts = replace(
        table("counts", year=anchors["year"], site="River", count=anchors["run"], se=anchors["se"]), title="Tags"
    )
    total = run("total-run", counts=parts).tables["runs"]
    runs = recipe.run_again({**recipe.given, "estimates": [total]}).tables["runs"]
    at = place(next(iter(runs)), "escapement")
    assert chain(only=["Tags"]).of(runs)[at].std() < 0.03
    scaled = run("total-run", counts=parts.with_values({(row.index, "count"): 1.1 * row["count"] for row in parts}))
    higher = recipe.run_again({**recipe.given, "estimates": [scaled.tables["runs"]]}).tables["runs"]
    moved = np.median(higher.numbers("escapement") / runs.numbers("escapement")) - 1
    assert chain(only=["Tags"], Tags=(0, 0.1)).of(runs)[at].std() == approx(moved, rel=0.25)


def test_a_neighbours_failed_fill_takes_no_fish_from_a_counted_stock():
    annual = results_of("moses-point")["kwiniuk-uncertainty"].tables["annual"]
    assert all(row["run_lower"] >= row["escapement_lower"] > 0 for row in annual if row["run"])
