"""Every method, in the order of the work. The window, the command line and the docs all list these."""

from typing import Any

from analysis.core.errors import FishwheelError
from analysis.core.method import Method
from analysis.core.words import listed
from analysis.expansion import (
    area_under_curve,
    calibration,
    group_infill,
    habitat,
    iterative_infill,
    peak_counts,
    period_expansion,
    regression_infill,
    removals,
    season_passage,
    share_infill,
    timing,
    total_run,
    visibility,
)
from analysis.expansion.tagging import fates, pooled, selectivity, stratified
from analysis.forecast import run_forecast
from analysis.forecast.survival import method as survival
from analysis.reconstruction import allocation, brood_table, harvest_infill
from analysis.reconstruction.multi_index import method as multi_index
from analysis.reconstruction.weighted import method as weighted
from analysis.stock_recruit import goal_status, percentile, profiles, ricker, risk, river_goals, yield_table
from analysis.stock_recruit.bayesian import method as bayesian
from analysis.stock_recruit.checks import method as checks
from analysis.stock_recruit.state_space import method as state_space
from analysis.uncertainty import goal_simulation, sensitivity, whole_chain

_ALL: tuple[Method[Any], ...] = (
    peak_counts.METHOD,
    area_under_curve.METHOD,
    visibility.METHOD,
    timing.METHOD,
    period_expansion.METHOD,
    season_passage.METHOD,
    removals.METHOD,
    share_infill.METHOD,
    group_infill.METHOD,
    regression_infill.METHOD,
    calibration.METHOD,
    iterative_infill.METHOD,
    fates.METHOD,
    selectivity.METHOD,
    pooled.METHOD,
    stratified.METHOD,
    habitat.METHOD,
    total_run.METHOD,
    harvest_infill.METHOD,
    allocation.METHOD,
    multi_index.METHOD,
    weighted.METHOD,
    brood_table.METHOD,
    ricker.METHOD,
    bayesian.METHOD,
    state_space.METHOD,
    checks.METHOD,
    profiles.METHOD,
    yield_table.METHOD,
    percentile.METHOD,
    risk.METHOD,
    goal_status.METHOD,
    river_goals.METHOD,
    whole_chain.METHOD,
    sensitivity.METHOD,
    goal_simulation.METHOD,
    run_forecast.METHOD,
    survival.METHOD,
)
METHODS = {method.name: method for method in _ALL}


def find_method(name: str) -> Method[Any]:
    if name not in METHODS:
        raise FishwheelError(f"There is no method “{name}”. Choose {listed(METHODS, 'or', most=99)}.")
    return METHODS[name]
