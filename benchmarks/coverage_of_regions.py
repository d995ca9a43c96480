"""The shared fit's error in S_MSY beside that of separate fits: python -m benchmarks.coverage_of_regions"""

import numpy as np

from analysis import run_method
from analysis.stock_recruit.curves.reference_points import spawners_at_msy
from benchmarks.simulated_regions import simulated_region

REGIONS, STOCKS = 60, 15


def least_squares(spawners: np.ndarray, recruits: np.ndarray) -> float:
    slope, intercept = np.polyfit(spawners, np.log(recruits / spawners), 1)
    return float(spawners_at_msy(intercept, -slope))


def trial(label: str, with_capacities: bool, shared_years: float = 0) -> None:
    rng, rows = np.random.default_rng(23), []
    for _ in range(REGIONS):
        broods, capacities, truth = simulated_region(rng, STOCKS, shared_years=shared_years)
        tables = run_method("hierarchical-ricker", [broods, *[capacities] * with_capacities]).tables
        for shared, alone in zip(tables["stocks"], tables["alone"], strict=True):
            own = broods.where("stock", shared["stock"])
            plain = least_squares(own.numbers("spawners"), own.numbers("recruits"))
            found = [shared["s_msy"], alone["s_msy_alone"], plain, shared["s_msy_lower"], shared["s_msy_upper"]]
            rows.append(np.array(found, float) / truth[shared["stock"]])
    ratios = np.array(rows)
    print(f"{label}: the 90% interval held {np.mean((ratios[:, 3] <= 1) & (ratios[:, 4] >= 1)):.1%} of {len(rows)}")
    for name, logs in zip(("shared", "alone", "least squares"), np.log(ratios.T), strict=False):
        print(
            f"  {name}: root mean square log error {np.sqrt(np.nanmean(logs**2)):.3f}, median error "
            f"{np.nanmedian(np.abs(np.expm1(logs))):.1%}, median bias {np.expm1(np.nanmedian(logs)):+.1%}, "
            f"no estimate for {np.isnan(logs).sum()}"
        )


if __name__ == "__main__":
    trial("No capacities", with_capacities=False)
    trial("Capacities with a CV of 40%", with_capacities=True)
    trial("No capacities, half the variance shared among stocks", with_capacities=False, shared_years=0.5)
