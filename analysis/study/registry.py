"""Every method, in the order of the work. The window, the command line and the docs all list these."""

from typing import Any

from analysis.core.errors import FishwheelError
from analysis.core.method import Method
from analysis.core.words import listed
from analysis.expansion.ages import method as age_sex_length
from analysis.expansion.counts import removals as upstream_removals
from analysis.expansion.counts import total_run
from analysis.expansion.counts.periods import method as period_expansion
from analysis.expansion.counts.season_passage import method as season_passage
from analysis.expansion.infill.calibration import method as index_calibration
from analysis.expansion.infill.groups import method as group_infill
from analysis.expansion.infill.habitat import method as habitat_expansion
from analysis.expansion.infill.iterative import method as iterative_infill
from analysis.expansion.infill.regression import method as regression_infill
from analysis.expansion.infill.shares import method as share_infill
from analysis.expansion.surveys.area_under_curve import method as area_under_curve
from analysis.expansion.surveys.expansion import method as survey_expansion
from analysis.expansion.surveys.peak_counts import method as peak_count
from analysis.expansion.surveys.visibility import method as survey_visibility
from analysis.expansion.tagging import fates as tag_fates
from analysis.expansion.tagging.pooled import method as mark_recapture
from analysis.expansion.tagging.sample_size import method as tagging_plan
from analysis.expansion.tagging.selectivity import method as selectivity
from analysis.expansion.tagging.stratified import method as stratified_petersen
from analysis.expansion.tagging.tag_loss import method as tag_loss
from analysis.expansion.tagging.time_stratified import method as time_stratified
from analysis.forecast.ensemble import method as forecast
from analysis.forecast.in_season import method as in_season
from analysis.forecast.survival import method as survival_forecast
from analysis.reconstruction import brood_table
from analysis.reconstruction.allocation import method as catch_allocation
from analysis.reconstruction.harvest_infill import method as harvest_infill
from analysis.reconstruction.multi_index import method as multi_index_run
from analysis.reconstruction.stock_composition import method as stock_composition
from analysis.reconstruction.weighted import method as weighted_run
from analysis.stock_recruit.curves.bayesian import method as bayesian_ricker
from analysis.stock_recruit.curves.checks import method as curve_checks
from analysis.stock_recruit.curves.hierarchical import method as hierarchical_ricker
from analysis.stock_recruit.curves.hierarchical import shared_curve
from analysis.stock_recruit.curves.ricker import method as ricker
from analysis.stock_recruit.curves.sensitivity import method as sensitivity
from analysis.stock_recruit.curves.state_space import method as state_space
from analysis.stock_recruit.curves.whole_chain import method as chain_uncertainty
from analysis.stock_recruit.goals import yield_table
from analysis.stock_recruit.goals.percentile import method as percentile_goal
from analysis.stock_recruit.goals.profiles import method as goal_profiles
from analysis.stock_recruit.goals.risk import method as risk_goal
from analysis.stock_recruit.goals.rivers import method as river_goals
from analysis.stock_recruit.goals.simulation import method as goal_simulation
from analysis.stock_recruit.status.goal_status import method as goal_status
from analysis.stock_recruit.status.rapid import method as rapid_status

AIMS: dict[str, list[Method[Any]]] = {
    "I flew or walked the streams": [
        peak_count.METHOD,
        area_under_curve.METHOD,
        survey_visibility.METHOD,
        survey_expansion.METHOD,
    ],
    "I have a weir, tower or sonar": [period_expansion.METHOD, season_passage.METHOD, upstream_removals.METHOD],
    "I sampled fish for age, sex and length": [age_sex_length.METHOD],
    "Some years or sites were not surveyed": [
        index_calibration.METHOD,
        regression_infill.METHOD,
        group_infill.METHOD,
        share_infill.METHOD,
        iterative_infill.METHOD,
        habitat_expansion.METHOD,
    ],
    "I marked and recaptured fish": [
        mark_recapture.METHOD,
        stratified_petersen.METHOD,
        time_stratified.METHOD,
        tag_loss.METHOD,
        tag_fates.METHOD,
        selectivity.METHOD,
        tagging_plan.METHOD,
    ],
    "What was the total run?": [
        catch_allocation.METHOD,
        stock_composition.METHOD,
        harvest_infill.METHOD,
        total_run.METHOD,
        multi_index_run.METHOD,
        weighted_run.METHOD,
    ],
    "How many fish did each brood produce?": [brood_table.METHOD],
    "What escapement gives the best yield?": [
        ricker.METHOD,
        bayesian_ricker.METHOD,
        state_space.METHOD,
        yield_table.METHOD,
    ],
    "I have many stocks with short series": [hierarchical_ricker.METHOD, shared_curve.METHOD],
    "What should the goal be?": [
        goal_profiles.METHOD,
        percentile_goal.METHOD,
        risk_goal.METHOD,
        goal_simulation.METHOD,
        river_goals.METHOD,
    ],
    "How sure is the goal?": [curve_checks.METHOD, chain_uncertainty.METHOD, sensitivity.METHOD],
    "How is the stock doing?": [goal_status.METHOD, rapid_status.METHOD],
    "How large will the next run be?": [forecast.METHOD, survival_forecast.METHOD],
    "The season is under way": [in_season.METHOD],
}
"""The methods, under what a biologist has or wants to know."""
METHODS = {method.name: method for methods in AIMS.values() for method in methods}


def find_method(name: str) -> Method[Any]:
    if name not in METHODS:
        raise FishwheelError(f"There is no method “{name}”. Choose {listed(METHODS, 'or', most=99)}.")
    return METHODS[name]
