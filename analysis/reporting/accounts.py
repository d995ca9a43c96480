"""Each method as a report's Methods section tells it. An account must be true whatever the settings."""

ACCOUNTS = {
    "peak-count": "The highest usable survey of each site and season was taken as its index of escapement, and was "
    "expanded where a factor or a calibration is given below.",
    "area-under-curve": "Live counts were joined by straight lines to give fish-days, which were divided by stream "
    "life and observer efficiency. Standard errors are by the delta method.",
    "survey-visibility": "For each survey rating, visibility was the mean ratio of the survey count to the number of "
    "fish that had passed a counting site on the same stream by that day.",
    "survey-expansion": "Each survey count was divided by the visibility for its rating, and by the share of the "
    "reference stream’s run that had passed by that day. A year’s estimates were averaged.",
    "period-expansion": "Counts of part of each period were expanded to daily passage. The variance was estimated "
    "from differences between counts, as suits a systematic sample.",
    "season-passage": "Daily counts were added to give each season’s passage. The error of filling missed days was "
    "measured by applying the same rule to days that were counted.",
    "upstream-removals": "Escapement was the passage at the counting site, less the fish taken above it.",
    "share-infill": "Where only some of a group’s areas were counted, their sum was divided by the share of the "
    "group that they held in the years when all were counted.",
    "group-infill": "Gaps in each index were filled by least-squares regression on another index.",
    "regression-infill": "Unsurveyed years were predicted by least-squares regression on the counts of another "
    "stream. The error was measured by predicting each surveyed year from the others.",
    "index-calibration": "The counts of the river were joined into one series. Where an index was given, each "
    "uncounted year was its index multiplied by the ratio of the summed counts to the summed index in the years "
    "that had both.",
    "iterative-infill": "Each missing count was estimated as the product of a year effect and a site effect, fitted "
    "to the counts that were made. The sites were then added.",
    "tag-fates": "Each radio-tagged fish was counted as marked or not, from its tracking and capture records.",
    "selectivity": "Marked, examined and recaptured fish were compared by the Kolmogorov-Smirnov test for length and "
    "the χ² test for sex, to decide whether either sampling event was selective.",
    "mark-recapture": "Abundance was estimated from the numbers of fish marked, examined and recaptured, taking the "
    "population as closed. A χ² test checked that the marked fraction was the same at every recovery site.",
    "stratified-petersen": "Abundance was estimated from the matrix of recaptures by maximum likelihood, and by the "
    "pooled Chapman estimator. Three χ² tests checked the conditions for pooling.",
    "habitat-expansion": "Escapement to each unmonitored stream was that of a similar monitored stream, multiplied "
    "by a power of the ratio of their watershed areas.",
    "total-run": "The total run was the sum of the abundance estimates and the harvests. The parts were taken as "
    "independent, so their variances were added.",
    "harvest-infill": "Unreported catches were filled with the mean of other years in the same fishery.",
    "catch-allocation": "Escapement was the inriver run less the catch above the counting site. The total run was "
    "the inriver run plus the catch below it. A mixed catch was shared in proportion to the inriver runs, unless "
    "shares are given below.",
    "multi-index-run": "The total runs of all years were estimated together by maximum likelihood. Each project was "
    "taken to count a constant share of the escapement, and independent estimates of the whole run set the scale.",
    "weighted-run": "Total runs, area expansion factors and catchability were estimated together, by minimising a "
    "weighted sum of squared differences between the model and the data. Intervals are from a bootstrap.",
    "brood-table": "Each run was divided by its age composition, and each age was credited to its brood year. A "
    "brood’s recruits are the sum of its returns at all ages.",
    "ricker": "The Ricker curve, ln(R/S) = ln α − βS for S spawners and R recruits, was fitted by least squares. The "
    "interval of S_MSY, the escapement that gives the maximum sustained yield (MSY), is from a bootstrap of the "
    "residuals.",
    "bayesian-ricker": "A spawner-recruit curve with lognormal error was fitted by Bayesian methods, taking the "
    "brood table as exact. Estimates are posterior medians.",
    "state-space": "A Ricker curve with autocorrelated productivity was fitted together with the errors in "
    "escapement, harvest and age composition, by Markov chain Monte Carlo. Estimates are posterior medians.",
    "curve-checks": "The Ricker curve was tested for a step in productivity, refitted without each brood and without "
    "the later broods, and compared with other models by how well each predicted the next brood.",
    "goal-profiles": "At each escapement, the chance of a yield near the maximum was the share of posterior draws "
    "that gave one. The chances of overfishing and of near-maximum recruitment were found in the same way.",
    "yield-table": "Broods were grouped by the size of their escapement, and the yield of each group (recruits less "
    "spawners) was summarised with no curve assumed.",
    "percentile-goal": "A goal was taken from percentiles of past escapements. Unless they are given below, the "
    "percentiles were chosen by the contrast, the measurement error and the harvest rate.",
    "risk-goal": "Past escapements were taken as lognormal. For each lower bound, the risk of needless management "
    "action was set against the risk of missing a real decline.",
    "goal-status": "Each year’s escapement was classed as below, within or above the goal. The bounds count as within.",
    "river-goals": "The aggregate goal was divided among rivers by their shares of the spawners, and converted to "
    "the units of each river’s index.",
    "chain-uncertainty": "The errors of the counts, expansions, fills, harvests and age samples were redrawn many "
    "times, with those that years share kept shared, and the brood table and curve were rebuilt each time. The bias "
    "that error in spawners gives the curve was corrected by simulation-extrapolation.",
    "sensitivity": "One table or setting was changed at a time, and every analysis that depends on it was run again.",
    "goal-simulation": "The stock was projected forward under each candidate goal. Each future took one draw of the "
    "curve’s parameters, and every goal met the same random events.",
    "forecast": "The return at each age was forecast by a weighted ensemble of sibling, time-series and "
    "spawner-recruit models, as the data allowed. Each model was scored on past years using only earlier returns, "
    "and those errors give the interval. The forecast is a median.",
    "survival-forecast": "The return at each age was forecast by regression on the survival of the same brood’s "
    "younger fish. The youngest age took the mean survival of past broods.",
}
