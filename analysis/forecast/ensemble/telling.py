"""The run forecast, as a report or an announcement tells of it."""

from analysis.core.method import Recipe, is_fitted
from analysis.core.telling import Equation, Finding, Telling, about, chance, with_interval
from analysis.core.units import fish
from analysis.core.words import listed, period, spans
from analysis.forecast.citations import BATES_GRANGER_1969, WEST_HARRISON_1997
from analysis.forecast.ensemble.merits import moves_it
from analysis.forecast.ensemble.presentation import BOTH_LINES
from analysis.forecast.ensemble.reading import read_returns
from analysis.forecast.ensemble.settings import ADAPTIVE, MODELS
from analysis.salmon.citations import RICKER_1975
from analysis.salmon.goals import is_suggested
from analysis.salmon.kinds import COUNTS
from analysis.salmon.results import FORECAST_LEVEL

_SOME_WEIGHT = 0.05


def tell(recipe: Recipe) -> Telling:
    *rows, _ = recipe.result.tables["by_age"]
    others = {row["age"]: row["model"] for row in rows if row["model"] != MODELS[recipe.settings.ensemble]}
    chosen = listed((f"age {age} ({model})" for age, model in others.items()), most=30)
    bounded = recipe.result.values["lower"] is not None
    second = (
        "Its range reflects how far the same method would have missed in past years."
        if bounded
        else "There were too few past years to put a range on it."
    )
    if len(others) == len(rows):
        public = f"The forecast was made from past returns, with a model chosen by the analyst. {second}"
        how = f"A single model was chosen for each age class: {chosen}. {_errors(recipe)}"
        return Telling([how], _findings(recipe), in_brief=public)
    basis = "recent returns and, where the data allowed, the number of parent spawners"
    if len(rows) > 1 or recipe.settings.ages:
        basis += " and of younger fish already back from the same broods"
    if used := [row["name"] for row in recipe.result.tables["predictors"] if row["weight"] >= _SOME_WEIGHT]:
        basis += f", and on {listed(used)}"
    replaced = f" Another model was chosen in place of the ensemble for {chosen}." * bool(others)
    public = f"The forecast combined several statistical models, based on {basis}. {second}"
    if recipe.settings.ensemble == ADAPTIVE:
        return Telling(
            [*_adaptive(recipe), f"{replaced} {_errors(recipe)}".strip()],
            _findings(recipe),
            (WEST_HARRISON_1997,),
            public,
        )
    methods: list[str | Equation] = [
        f"The forecast was a weighted ensemble of models ({BATES_GRANGER_1969}), summed over age classes,",
        Equation(r"\hat{N} = c \sum_{a} \sum_{m} w_{a,m} \hat{R}_{a,m},"),
        r"where $\hat{N}$ is the median forecast, $\hat{R}_{a,m}$ is the return at age $a$ forecast by model $m$, "
        "$w_{a,m}$ is that model’s weight, and $c$ corrects for the mean log error of recent forecasts of the total. "
        "Where the data allowed, three quarters of the weight went to a sibling regression of the log return on the "
        "same brood’s log return a year younger, with an intercept that followed a random walk. The remaining weight "
        "was shared by the previous return, a random-walk model of log returns and, where spawners were known, a "
        f"Ricker model ({RICKER_1975}) with autocorrelated residuals, in inverse proportion to their recent squared "
        f"log errors.{replaced} {_errors(recipe)}",
    ]
    return Telling(methods, _findings(recipe), (BATES_GRANGER_1969, RICKER_1975), public)


def _in_words(predictor: str) -> str:
    """`maximum flow` for `flow_max`."""
    subject, _, last = predictor.replace("_", " ").rpartition(" ")
    statistic = {"max": "maximum", "min": "minimum", "mean": "mean", "avg": "mean"}.get(last)
    return f"{statistic} {subject}" if statistic and subject else f"{subject} {last}".strip()


def _adaptive(recipe: Recipe) -> list[str | Equation]:
    aged, tried = len(recipe.result.tables["by_age"]) > 2, recipe.result.tables["predictors"]["name"]
    lags = "the chosen lags" if recipe.settings.covariates else "every lag available before the season"
    predictors = (
        f" Further predictors ({listed(map(_in_words, tried), most=20)}) were tried at {lags}, "
        "alone and in pairs, and were weighted by the record of their past forecasts."
    )
    return [
        f"{'Each age class' if aged else 'The run'} was forecast by three dynamic linear models "
        f"({WEST_HARRISON_1997}) of the form",
        Equation(r"z_t = m_t + u_t + b \cdot x_t + \varepsilon_t,"),
        r"where $z_t$ is the log of the return in year $t$ plus a small constant, the level $m_t$ is a random walk, "
        r"$u_t$ is autocorrelated, and $\varepsilon_t$ is noise. Where known, the predictors $x_t$ were the log "
        "return of the same brood in the previous year, and the parent escapement and its logarithm. The models "
        "differed in how fast the level moved and in their priors on the slopes $b$, and were weighted by the accuracy "
        f"of their recent forecasts.{predictors * bool(tried)} The forecast is a median, adjusted for part of its "
        "recent bias.",
    ]


def _errors(recipe: Recipe) -> str:
    settings = recipe.settings
    scale = "the models’ variances and their recent" if settings.ensemble == ADAPTIVE else "up to 20 of the latest"
    blend = (
        f"The result was averaged, as a logarithm, with another forecast that had a weight of {settings.blend:.0%}. "
    )
    interval = (
        f" The {FORECAST_LEVEL:.0%} interval and any probabilities came from a Student’s $t$ distribution scaled by "
        f"{scale} log errors in the total, allowing for any recent years with no return."
    )
    hindcast = "Past years were hindcast one run ahead, each from earlier returns only."
    if is_fitted(recipe.read["broods"]):
        hindcast += " Those returns were estimated from all years together, which flatters the hindcast a little."
    return blend * bool(settings.blend) + hindcast + interval * (recipe.result.values["lower"] is not None)


def _findings(recipe: Recipe) -> list[Finding]:
    values, settings, past = recipe.result.values, recipe.settings, recipe.result.tables["hindcast"]
    noun = "count" if recipe.read["broods"].kind is COUNTS else "run"
    subject = " ".join(filter(None, (str(values["year"]), recipe.stock, noun)))
    if settings.ages:
        subject += f" of total age{'s' * (len(settings.ages) > 1)} {spans(settings.ages)}"
    estimate = with_interval(values["forecast"], values["lower"], values["upper"], FORECAST_LEVEL)
    by_age = ("main_ages",) * (len(recipe.result.tables["by_age"]) > 2)
    findings = [Finding(f"The forecast of the {subject} is {estimate}.", by_age, ("hindcast",))]
    if values.get("unblended") is not None:
        ours, theirs = about(values["unblended"]), about(values["other_forecast"])
        findings.append(Finding(f"It blends this method’s {ours} with another forecast of {theirs}."))
    findings += [
        Finding(
            f"{row['name']} {moves_it(row['change'])}.",
            ("predictors",),
            public=False,
        )
        for row in recipe.result.tables["predictors"]
        if row["weight"] >= _SOME_WEIGHT
    ]
    if idle := [row["name"] for row in recipe.result.tables["predictors"] if row["weight"] < _SOME_WEIGHT]:
        findings.append(
            Finding(
                f"Little or no weight was given to {listed(map(_in_words, idle))}.",
                public=False,
            )
        )
    if BOTH_LINES in past.notes:
        past = past.take(row.index for row in past if (values["year"] - row["year"]) % 2 == 0)
    if len(past):
        *_, last = past
        text = f"the same method would have forecast {about(last['forecast'])}"
        if past.has("published") and last["published"] is not None:
            text = f"the published forecast was {about(last['published'])}"
        estimated = read_returns(recipe.read, settings, recipe.stock).filled_years
        filled = last["year"] in estimated
        known = "fitted" if is_fitted(recipe.read["broods"]) else "estimated" if filled else "actual"
        text = f"For {last['year']}, {text}, and the {known} {noun} was {about(last['actual'])}"
        if len(past) > 1 and values["mape"] is not None:
            text += f". Over {period(past['year'])}, the method would have missed by {values['mape']:.0%} on average"
            text += f", and by {values['median_error']:.0%} or less in half of the years"
            worst = max(
                (row for row in past if row["actual"]), key=lambda row: abs(row["forecast"] / row["actual"] - 1)
            )
            if worst["year"] in estimated:
                text += f". The largest miss was in {worst['year']}, when the {noun} was not fully observed"
        findings.append(Finding(f"{text}."))
    if (probability := values.get("chance_of_goal")) is not None:
        suggested = "suggested " * (settings.goal is None and is_suggested(recipe.read.get("goal")))
        goal = f"the lower bound of the {suggested}escapement goal, {fish(values['goal'])} fish,"
        text = f"With no fishing, the chance of reaching {goal} is {chance(probability)}."
        findings.append(Finding(text, public=not suggested))
    if values.get("surplus") is not None:
        surplus = with_interval(
            values["surplus_rounded"], values["surplus_lower"], values["surplus_upper"], FORECAST_LEVEL
        )
        findings.append(Finding(f"The harvestable surplus is forecast at {surplus}."))
    return findings
