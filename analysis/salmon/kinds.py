"""The kinds of table, each with its columns, units and limits. Importer, editor and methods all read these."""

from dataclasses import replace

from analysis.core.columns import PLAIN, Column, Kind
from analysis.core.errors import FishwheelError
from analysis.core.units import Unit
from analysis.core.words import listed
from analysis.salmon import region_kinds, season_kinds
from analysis.salmon.ages import by_age
from analysis.salmon.columns import (
    BROOD_YEAR,
    DATE,
    ESCAPEMENT,
    FISHERY,
    GROUP,
    LENGTH,
    LOWER,
    METHOD,
    NOTE,
    RATING,
    RECRUITS,
    RUN,
    SAMPLE_SIZE,
    SE,
    SITE,
    SPAWNERS,
    STOCK,
    UPPER,
    WEEK,
    YEAR,
)

MOST_CV = 5
_PASSAGE = Column("count", "Count", Unit.FISH, "Net fish upstream. Blank if not counted.", required=True, signed=True)
_EFFECTIVE_SIZE = Column(
    "effective_sample_size",
    "Effective sample size",
    Unit.AMOUNT,
    "The size of a random sample that would be as precise.",
)
_SHARE_AT_AGE = Column("age", "Age", Unit.AMOUNT, "Fish, percent or proportion at this age.")


def _cv(name: str, label: str) -> Column:
    return Column(
        f"{name}_cv", f"{label} CV", Unit.PERCENT, "Standard error divided by the estimate, if known.", most=MOST_CV
    )


SURVEYS = Kind(
    "surveys",
    "Dated surveys",
    "One row for each flight or walk.",
    (
        SITE,
        GROUP,
        DATE,
        METHOD,
        RATING,
        Column("count", "Survey count", Unit.FISH, "Live fish seen.", required=True),
        Column("dead", "Dead", Unit.FISH, "Carcasses seen."),
        Column(
            "reference_to_date",
            "Reference count to date",
            Unit.FISH,
            "Fish past the reference tower, weir or sonar by that day.",
        ),
        Column("lookalikes", "Look-alike count", Unit.FISH, "Fish of a species easily mistaken for this one."),
        Column("exclude", "Exclude because", Unit.TEXT, "Any text here drops the survey, with that reason."),
        NOTE,
    ),
    key=("site", "date", "method"),
)
DAILY_COUNTS = Kind(
    "daily-counts",
    "Daily counts",
    "Passage at a weir, tower or sonar by day.",
    (SITE, DATE, _PASSAGE, SE),
    key=("site", "date"),
)
PERIOD_COUNTS = Kind(
    "period-counts",
    "Period counts",
    "Unexpanded tower or sonar counts, one row for each counting period.",
    (
        SITE,
        DATE,
        Column("shift", "Shift", Unit.TEXT, "The shift within the day, if periods are numbered by shift."),
        Column("period", "Period", Unit.TEXT, "The hour or period within the day or shift.", required=True),
        Column("minutes", "Minutes counted", Unit.AMOUNT, "How long the count lasted, if it was recorded."),
        _PASSAGE,
    ),
    key=("site", "date", "shift", "period"),
)
COUNTS = Kind(
    "counts",
    "Annual counts",
    "One season total or index for each site and year.",
    (
        YEAR,
        SITE,
        GROUP,
        METHOD,
        Column("count", "Count", Unit.FISH, "Fish counted or estimated.", required=True),
        SE,
        Column("partial", "Partial count", Unit.FISH, "Fish seen by an incomplete count. A fill should not be less."),
        NOTE,
    ),
    key=("group", "site", "year"),
)
HARVEST = Kind(
    "harvest",
    "Harvest",
    "One catch for each fishery and year. Write 0 for no catch and leave an unknown one blank.",
    (
        YEAR,
        FISHERY,
        GROUP,
        replace(STOCK, help="Leave blank for a mixed-stock catch."),
        Column("harvest", "Harvest", Unit.FISH, "Fish caught.", required=True),
        SE,
        NOTE,
    ),
    key=("stock", "fishery", "year"),
)
CATCH_EFFORT = Kind(
    "catch-effort",
    "Catch and effort",
    "A fishery's catch and effort by year, or by week within each year.",
    (
        YEAR,
        WEEK,
        FISHERY,
        Column("gear", "Gear", Unit.TEXT, "The gear or mesh in use, where it changes catchability."),
        Column("catch", "Catch", Unit.FISH, "Fish caught.", required=True),
        Column("effort", "Effort", Unit.AMOUNT, "In any one unit, such as boat days.", required=True),
        NOTE,
    ),
    key=("fishery", "year", "week"),
)
RUN_TIMING = Kind(
    "run-timing",
    "Run timing",
    "The share of each year's run that passed in each week.",
    (
        YEAR,
        replace(WEEK, required=True),
        Column("proportion", "Proportion", Unit.PERCENT, "The share of the year's run.", required=True, most=1),
    ),
    key=("year", "week"),
)
AGES = Kind(
    "ages",
    "Age composition",
    "One row for each sampled year, and a column for each age.",
    (
        YEAR,
        STOCK,
        Column("source", "Source", Unit.TEXT, "Where the fish were sampled."),
        SAMPLE_SIZE,
        _EFFECTIVE_SIZE,
        NOTE,
    ),
    key=("stock", "year", "source"),
    family=by_age(_SHARE_AT_AGE),
)
RUNS = Kind(
    "runs",
    "Runs",
    "Escapement with harvest or total run by year of return, and the run's ages if known.",
    (
        YEAR,
        STOCK,
        ESCAPEMENT,
        Column("harvest", "Harvest", Unit.FISH, "Fish of this stock caught in all fisheries."),
        RUN,
        _cv("escapement", "Escapement"),
        _cv("harvest", "Harvest"),
        _cv("run", "Run"),
        SAMPLE_SIZE,
        _EFFECTIVE_SIZE,
        NOTE,
    ),
    key=("stock", "year"),
    family=by_age(_SHARE_AT_AGE),
)
RUN_ESTIMATES = Kind(
    "run-estimates",
    "Total-run estimates",
    "Independent estimates of the whole run, such as from mark-recapture.",
    (YEAR, STOCK, replace(RUN, required=True), SE, NOTE),
    key=("stock", "year"),
)
RUNS_BY_AGE = Kind(
    "runs-by-age",
    "Runs by age",
    "The run in fish at each age, by year of return.",
    (YEAR, STOCK, ESCAPEMENT, NOTE),
    key=("stock", "year"),
    family=by_age(Column("age", "Age", Unit.FISH, "Fish of this age in the year's run.")),
)
BROODS = Kind(
    "broods",
    "Brood table",
    "Spawners by brood year, and their offspring by age at return.",
    (BROOD_YEAR, STOCK, SPAWNERS, RECRUITS, NOTE),
    key=("stock", "brood_year"),
    family=by_age(Column("age", "Age", Unit.FISH, "Fish of the brood that returned at this age.")),
)
SPAWNERS_RECRUITS = Kind(
    "spawner-recruit",
    "Spawners and recruits",
    "Spawners and total recruits by brood year.",
    (
        BROOD_YEAR,
        STOCK,
        replace(SPAWNERS, required=True),
        replace(RECRUITS, required=True),
        _cv("escapement", "Escapement"),
        NOTE,
    ),
    key=("stock", "brood_year"),
)
TAGS = Kind(
    "tags",
    "Tag data",
    "Fish marked in each year, and fish examined and marks found at each site.",
    (
        YEAR,
        Column("stratum", "Stratum", Unit.TEXT, "The sex or size class, if the estimate is stratified."),
        replace(SITE, help="Where fish were examined. Blank on a row that only gives the number marked."),
        Column("deployed", "Tags deployed", Unit.FISH, "All tags put out, including fish that dropped out."),
        Column("marked", "Marked", Unit.FISH, "Marked fish in the population that year."),
        Column("examined", "Examined", Unit.FISH, "Fish examined for marks at the site."),
        Column("recaptured", "Recaptured", Unit.FISH, "Marked fish among those examined."),
        Column(
            "examined_missed", "Examined while out", Unit.FISH, "Of those examined, the passage estimated for outages."
        ),
        Column(
            "recaptured_missed",
            "Recaptured while out",
            Unit.FISH,
            "Of those recaptured, the tags that passed in outages.",
        ),
        Column("classified", "Classified", Unit.FISH, "Fish sampled for a class, such as an age or sex."),
        Column("in_class", "In class", Unit.FISH, "The sampled fish that were in that class."),
        NOTE,
    ),
    key=("year", "stratum", "site"),
)
TAG_RECORDS = Kind(
    "tag-records",
    "Telemetry records",
    "One row for each radio-tagged fish.",
    (
        YEAR,
        Column("tag", "Tag", Unit.TEXT, "The tag's number or code.", required=True),
        LENGTH,
        Column("upstream_station", "Upstream station", Unit.TEXT, "yes if logged at a station above the entry point."),
        Column("days_upstream", "Days upstream", Unit.AMOUNT, "How long it stayed above."),
        Column("aerial_upstream", "Aerial upstream", Unit.TEXT, "yes if found above the entry point from the air."),
        Column("harvested", "Harvested", Unit.TEXT, "above or below the entry point, or no."),
    ),
    key=("year", "tag"),
)
FISH_SAMPLES = Kind(
    "fish-samples",
    "Sex and length samples",
    "One row for each fish sampled in a mark-recapture study, or for each group of like fish.",
    (
        YEAR,
        Column("event", "Event", Unit.TEXT, "marked, examined or recaptured.", required=True),
        replace(SITE, help="Where an examined fish was sampled."),
        Column("sex", "Sex", Unit.TEXT, "male or female."),
        LENGTH,
        Column("fish", "Fish", Unit.FISH, "How many fish the row stands for. Without this column, one."),
    ),
)
FISH_RECORDS = Kind(
    "fish-records",
    "Fish records",
    "One row for each fish that was sampled for its age, sex and length.",
    (
        YEAR,
        replace(DATE, required=False, help="The day it was sampled."),
        STOCK,
        Column("sex", "Sex", Unit.TEXT, "As it was written."),
        LENGTH,
        Column("age", "Age class", Unit.TEXT, "A European age such as 1.3, or a total age. Blank if it was not aged."),
        Column("code", "Age code", Unit.TEXT, "What was written for a fish that could not be aged."),
    ),
)
WATERSHEDS = Kind(
    "watersheds",
    "Watersheds",
    "Each stream's area, and for an unmonitored one the stream that stands in for it.",
    (
        replace(SITE, required=True),
        Column("area_km2", "Area (km²)", Unit.AMOUNT, "The catchment that the species uses.", required=True),
        Column("surrogate", "Surrogate", Unit.TEXT, "A similar, monitored stream. Blank if this one is monitored."),
    ),
    key=("site",),
)
RECAPTURES = Kind(
    "recapture-matrix",
    "Recapture matrix",
    "Fish by release and recovery stratum, each stratum numbered from 1.",
    (
        Column("fate", "Fate", Unit.TEXT, "recaptured, never seen, marked (all released) or unmarked.", required=True),
        Column("release", "Release stratum", Unit.WHOLE, "Blank for unmarked fish."),
        Column("release_name", "Release name", Unit.TEXT, "What the release stratum is called."),
        Column("recovery", "Recovery stratum", Unit.WHOLE, "Blank for fish not recovered."),
        Column("recovery_name", "Recovery name", Unit.TEXT, "What the recovery stratum is called."),
        Column("fish", "Fish", Unit.AMOUNT, "The number of fish.", required=True),
    ),
    key=("fate", "release", "recovery"),
)
RELEASES = Kind(
    "releases",
    "Hatchery releases",
    "Fish released by a hatchery, by brood year.",
    (BROOD_YEAR, Column("released", "Released", Unit.FISH, "Fry or smolts.", required=True), NOTE),
    key=("brood_year",),
)
EXPANSIONS = Kind(
    "expanded-indices",
    "Expanded indices",
    "Each index by year, with what turns it into escapement.",
    (
        YEAR,
        replace(SITE, required=True),
        Column("index", "Index", Unit.FISH, "The count, in its own units.", required=True),
        Column("factor", "Expansion factor", Unit.RATIO, "Spawners for each fish in the index.", required=True),
        Column(
            "share",
            "Share",
            Unit.PERCENT,
            "The share of all spawners that the index represents.",
            required=True,
            most=1,
        ),
    ),
    key=("site", "year"),
)
STREAM_LIFE = Kind(
    "stream-life",
    "Stream life",
    "Stream life and observer efficiency by site and year.",
    (
        replace(YEAR, required=False, help="Leave blank if the row serves every year."),
        SITE,
        Column("stream_life", "Stream life", Unit.AMOUNT, "Days that a fish stays in the survey area.", required=True),
        Column(
            "observer_efficiency", "Observer efficiency", Unit.PERCENT, "Fish seen divided by fish present.", most=2
        ),
        Column("stream_life_error", "Stream life SE", Unit.AMOUNT, "Its standard error in days, if known."),
        Column("efficiency_error", "Efficiency SE", Unit.PERCENT, "Its standard error, if known.", most=2),
    ),
    key=("site", "year"),
)
VISIBILITY = Kind(
    "visibility",
    "Visibility",
    "The share of the fish present that a survey of each rating sees.",
    (
        replace(RATING, required=True),
        Column("visibility", "Visibility", Unit.PERCENT, "Fish seen divided by fish present.", required=True, most=5),
        Column("visibility_se", "Visibility SE", Unit.PERCENT, "Its standard error, if known.", most=5),
    ),
    key=("rating",),
)
COVARIATES = Kind(
    "covariates",
    "Covariates",
    "Anything that may predict survival, such as smolts or sea temperature, by year.",
    (
        YEAR,
        STOCK,
        Column("name", "Name", Unit.TEXT, "What was measured.", required=True),
        Column("value", "Value", Unit.AMOUNT, "Its value that year.", required=True, signed=True),
    ),
    key=("stock", "name", "year"),
)
GOALS = Kind(
    "goals",
    "Goal history",
    "Each escapement goal, from the year it took effect.",
    (
        replace(YEAR, required=False, help="The first year of the goal. With none, it is applied to every year."),
        STOCK,
        replace(LOWER, required=True),
        UPPER,
        NOTE,
    ),
    key=("stock", "year"),
)
GOAL_RANGES = Kind(
    "goal-ranges",
    "Goal ranges",
    "Candidate escapement goals, each with the rule that gave it.",
    (
        STOCK,
        Column("rule", "Rule", Unit.TEXT, "How the range was found.", required=True),
        LOWER,
        UPPER,
        Column("point", "Point goal", Unit.FISH, "The escapement aimed at, such as S_MSY."),
        Column("u_msy", "U_MSY", Unit.PERCENT, "The harvest rate that goes with it.", most=1),
    ),
    key=("stock", "rule"),
)
PAST_FORECASTS = Kind(
    "past-forecasts",
    "Past forecasts",
    "Forecasts as they were published, and the runs that followed.",
    (
        YEAR,
        STOCK,
        Column("forecast", "Forecast", Unit.FISH, "The published forecast.", required=True),
        Column("actual", "Actual run", Unit.FISH, "The run that followed."),
        NOTE,
    ),
    key=("stock", "year"),
)
SERIES = Kind(
    "count-series",
    "Count series",
    "For the state-space model: where each series of counts is taken, and whether it sees all the fish.",
    (
        Column("series", "Series", Unit.TEXT, "Its name in the table of counts.", required=True),
        Column("after_fishery", "After fishery", Unit.TEXT, "The last fishery that its fish have passed, if any."),
        Column("scale", "Scale", Unit.TEXT, "absolute or index.", required=True),
        Column("error_group", "Error group", Unit.TEXT, "Series with the same name here share an estimated error."),
    ),
    key=("series",),
)
FISHERIES = Kind(
    "fisheries",
    "Fisheries",
    "For the state-space model: the fisheries in order, with a prior on the harvest rate in each period.",
    (
        replace(FISHERY, required=True),
        Column("order", "Order", Unit.WHOLE, "Its place, counted from the sea upstream.", required=True),
        Column("first_year", "First year", Unit.YEAR, "Blank if it has always existed."),
        Column("last_year", "Last year", Unit.YEAR, "Blank if it still does."),
        Column("rate_a", "Rate a", Unit.AMOUNT, "The a of a beta prior. Leave a and b blank to pool the years."),
        Column("rate_b", "Rate b", Unit.AMOUNT, "The b of that prior, whose mean is a / (a + b)."),
    ),
    key=("fishery", "first_year"),
)
POSTERIOR = Kind(
    "posterior-draws",
    "Posterior draws",
    "Ricker parameters, one row for each draw.",
    (
        STOCK,
        Column(
            "ln_alpha", "ln alpha", Unit.COEFFICIENT, "Without the lognormal correction.", required=True, signed=True
        ),
        Column("beta", "beta", Unit.COEFFICIENT, "Per fish.", required=True, signed=True),
        Column("phi", "phi", Unit.COEFFICIENT, "The AR(1) coefficient.", signed=True),
        Column("sigma", "sigma", Unit.COEFFICIENT, "The SD of the innovations."),
        Column("curve", "Curve", Unit.TEXT, "beverton-holt, or blank for Ricker."),
    ),
)

_DECLARED = [*globals().values(), *vars(season_kinds).values(), *vars(region_kinds).values()]
KINDS = {kind.name: kind for kind in _DECLARED if isinstance(kind, Kind) and kind is not PLAIN}
KINDS[PLAIN.name] = PLAIN


def find_kind(name: str) -> Kind:
    if name not in KINDS:
        raise FishwheelError(f"There is no kind of table “{name}”. Choose {listed(KINDS, 'or', most=99)}.")
    return KINDS[name]
