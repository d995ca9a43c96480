"""Posterior quantiles against JAGS, in units of its spread, (q95 − q05) / 3.29."""

import pytest
from pytest import approx

from analysis import read_tables, run_method
from tests.helpers import ROOT, example, expected

FOLDER = ROOT / "tests" / "published" / "bayesian"
PRIORS = {"ln_alpha_min": 0, "ln_alpha_max": 3}
GATE = ("ln_alpha", "beta", "phi", "sigma", "s_msy")


def check(values, rows, median, tails):
    assert len(rows) >= 5
    for row in rows:
        spread = (row["q95"] - row["q05"]) / 3.29
        for end, quantile, allowed in (("_lower", "q05", tails), ("", "median", median), ("_upper", "q95", tails)):
            assert values[row["parameter"].lower() + end] == approx(row[quantile], abs=allowed * spread), row[
                "parameter"
            ]


@pytest.mark.parametrize(
    ("productivity", "model"), [("constant", "ricker"), ("ar1", "ar1"), ("random-walk", "random_walk")]
)
def test_brood_table_models(productivity, model):
    broods = read_tables(FOLDER / "kwiniuk_chum_brood.csv")
    values = run_method("bayesian-ricker", broods, {**PRIORS, "productivity": productivity}).values
    check(values, [row for row in expected("bayesian", "jags_posterior") if row["model"] == model], 0.07, 0.25)


@pytest.mark.parametrize("name", ["posterior", "simulated_precise_counts", "simulated_thin_ages"])
def test_state_space_at_the_gate(name):
    kotzebue = [example("kotzebue")[0].datasets["published-runs"].table]
    values = run_method(
        "state-space", kotzebue if name == "posterior" else read_tables(FOLDER / f"{name}.csv"), PRIORS
    ).values
    rows = [
        row
        for row in expected("bayesian", f"jags_{name}")
        if row["model"] == "state_space" and row["parameter"].lower() in GATE
    ]
    check(values, rows, 0.15, 0.45)
    assert (values["max_rhat"] < 1.01, values["min_ess"] >= 1000) == (True, True)


def test_state_space_in_a_long_run():
    runs = example("kotzebue")[0].datasets["published-runs"].table
    result = run_method("state-space", [runs], {**PRIORS, "effective_draws": 30_000})
    values, ends = result.values, ("_lower", "", "_upper")
    for name, last in (("s_last", ("runs", "escapement")), ("r_last", ("recruits", "recruits"))):
        values |= {name + end: result.tables[last[0]][last[1] + end][-1] for end in ends}
    values |= {f"maturity_{a}{end}": result.values[f"maturity_{a + 2}{end}"] for a in range(1, 5) for end in ends}
    rows = [row for row in expected("bayesian", "jags_posterior") if row["model"] == "state_space"]
    check(values, [row for row in rows if not row["parameter"].endswith("_last")], 0.1, 0.1)
    check(values, rows, 0.15, 0.45)  # the states are kept for only a part of the draws
