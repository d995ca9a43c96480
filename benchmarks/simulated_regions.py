"""Regions of stocks whose true Ricker curves are known."""

import numpy as np

from analysis.core.table import Table
from analysis.salmon.kinds import SPAWNERS_RECRUITS
from analysis.salmon.region_kinds import CAPACITIES
from analysis.stock_recruit.curves.reference_points import spawners_at_msy

_AGE, _BURN_IN, CAPACITY_CV = 4, 12, 0.4


def simulated_region(
    rng: np.random.Generator, stocks: int, broods: tuple[int, int] = (10, 15), shared_years: float = 0
) -> tuple[Table, Table, dict[str, float]]:
    """The broods, capacities that are known to a CV of 40%, and each stock's true S_MSY.

    Each stock's recruits are fished at a rate that varies, and the rest spawn four years on. `shared_years` is the
    share of the variance in survival that all stocks have in common.
    """
    rows, capacities, truth, common = [], [], {}, rng.standard_normal(_BURN_IN + broods[1])
    for name in (f"Stock {number:03}" for number in range(1, stocks + 1)):
        ln_alpha, s_max = max(rng.normal(1.5, 0.35), 0.4), float(np.exp(rng.normal(9.5, 1.2)))
        sigma, rate, years = rng.uniform(0.4, 0.9), rng.uniform(0.15, 0.5), rng.integers(broods[0], broods[1] + 1)
        spawners = list(s_max * rng.uniform(0.3, 1.2, _AGE))
        for year in range(_BURN_IN + years):
            noise = np.sqrt(shared_years) * common[year] + np.sqrt(1 - shared_years) * rng.standard_normal()
            recruits = spawners[year] * np.exp(ln_alpha - spawners[year] / s_max + sigma * noise)
            spawners.append(recruits * (1 - rng.beta(6 * rate, 6 * (1 - rate))))
            if year >= _BURN_IN:
                rows.append(
                    {"stock": name, "brood_year": 1980 + year, "spawners": spawners[year], "recruits": recruits}
                )
        guess = s_max * np.exp(rng.normal(0, np.sqrt(np.log1p(CAPACITY_CV**2))))
        capacities.append({"stock": name, "s_max": guess, "s_max_cv": CAPACITY_CV})
        truth[name] = float(spawners_at_msy(ln_alpha, 1 / s_max))
    columns = SPAWNERS_RECRUITS.pick("stock", "brood_year", "spawners", "recruits")
    return (
        Table.build(columns, rows, SPAWNERS_RECRUITS),
        Table.build(CAPACITIES.pick("stock", "s_max", "s_max_cv"), capacities, CAPACITIES),
        truth,
    )
