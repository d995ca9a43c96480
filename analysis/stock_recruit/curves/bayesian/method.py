"""A Bayesian curve for a brood table, with constant, autocorrelated or drifting productivity."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Band, Figure, Layer, Line, Points, Rule, Tone, year_axis
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit
from analysis.core.words import caption, period, slug
from analysis.numerics.convergence import bulk_ess, r_hat
from analysis.salmon.citations import FLEISCHMAN_2013
from analysis.salmon.columns import BROOD_YEAR
from analysis.salmon.kinds import COVARIATES, POSTERIOR
from analysis.stock_recruit.curves.bayesian.covariates import CovariateChoice, with_covariates
from analysis.stock_recruit.curves.bayesian.model import Broods, Draws, Regression, crowding
from analysis.stock_recruit.curves.bayesian.posterior import WITHOUT_A_CURVE, Posterior
from analysis.stock_recruit.curves.bayesian.priors import Priors
from analysis.stock_recruit.curves.brood_data import BROOD_INPUT, BroodData, data_flags
from analysis.stock_recruit.curves.draws import CURVES
from analysis.stock_recruit.curves.figures import brood_points

PRODUCTIVITIES = {"constant": "Constant", "ar1": "Autocorrelated, AR(1)", "random-walk": "Drifting, random walk"}
_CELLS, _UNCLEAR = 1000, 0.05


@dataclass(frozen=True)
class _Model:
    productivity: str = setting(
        "constant",
        "Productivity",
        fields.Choice(PRODUCTIVITIES),
        "AR(1) has good and bad spells about one mean. A random walk need never come back.",
    )
    curve: str = setting("ricker", "Curve", fields.Choice(CURVES), "Beverton-Holt levels off, and never turns down.")


@dataclass(frozen=True)
class BayesianSettings(Priors, CovariateChoice, _Model):
    recent_broods: int | None = setting(
        None,
        "Productivity of the last",
        fields.Number(1, 200, whole=True),
        "For a random walk, the number of recent broods whose mean ln α sets the reference points.",
        blank="all broods",
        advanced=True,
    )
    draws: int = setting(
        10_000, "Draws", fields.Number(1000, 200_000, whole=True), "More steady the limits.", advanced=True
    )


def fit(tables: Tables, settings: BayesianSettings, context: Context) -> Result:
    data, broods = with_covariates(tables, settings, context.stock)
    largest = float(data.spawners.max())
    model = Regression(broods, settings.curve, settings.productivity, settings.bounds(largest), _CELLS)
    draws, no_crowding = model.draw(settings.draws, context.rng)
    if settings.curve != "ricker":  # only a Ricker β can go below 0, to show how much the data ask for one
        no_crowding = Regression(broods, "ricker", settings.productivity, settings.bounds(largest), 100).draw(
            1000, context.rng
        )[1]
    if no_crowding > 0.5:
        raise FishwheelError(
            f"There is no S_MSY: recruits per spawner do not fall as spawners rise in broods {period(data.years)}. "
            + WITHOUT_A_CURVE
        )
    if draws is None:
        raise FishwheelError(
            "The data lie outside the priors' bounds. Check that both series are in single fish, or widen the priors."
        )
    context.progress.update(0.5)
    named = {name: draws[name] for name in ("ln_alpha", "beta", "sigma", *["phi"] * (settings.productivity == "ar1"))}
    more = [
        (f"effect_{slug(name)}_{lag}".replace("-", "_"), f"Effect of {name} at lag {lag}, per SD", Unit.FACTOR, effect)
        for (name, lag), effect in zip(settings.covariates, draws["effects"].T, strict=True)
    ]
    if "walk" in draws:
        named["ln_alpha"] = draws["walk"][:, -(settings.recent_broods or 0) :].mean(axis=1)
        more += [
            ("sigma_w", "σ of the walk", Unit.FACTOR, draws["sigma_w"]),
            ("ln_alpha_last", "ln α, last brood", Unit.FACTOR, draws["walk"][:, -1]),
        ]
    subject = caption(context.stock, f"brood years {period(data.years)}")
    posterior = Posterior(settings.curve, named, settings, largest, subject, context.stock, more, "walk" in draws)
    result = posterior.summarise(brood_points(data))
    table, figure = _productivity(data, broods, draws, posterior)
    messages = [*result.messages, *data_flags(data), *data.messages]
    if no_crowding > _UNCLEAR:
        text = f"Without the prior there is a {no_crowding:.0%} chance of no density dependence, so S_MSY rests on it."
        messages.insert(0, warning(text))
    if "walk" in draws and not settings.recent_broods:
        messages.append(note("Reference points are for the mean productivity of all broods, and not for today's."))
    # The draws are independent, so these only confirm it, and β stands for the rest.
    chains = named["beta"][: settings.draws // 4 * 4].reshape(-1, 4)
    checks = [
        Quantity("n", "Broods", len(broods.y), Unit.WHOLE),
        Quantity("max_rhat", "R-hat of β", r_hat(chains), Unit.FACTOR),
        Quantity("min_ess", "Effective draws of β", bulk_ess(chains), Unit.WHOLE),
    ]
    curve = replace(result.figures["curve"], hint="Click a brood to leave it out or put it back.")
    return Result(
        [*result.headlines, Headline("Broods", str(len(broods.y)), period(data.years))],
        [*result.quantities, *checks],
        {**result.tables, "productivity": table},
        {"curve": curve, "productivity": figure} | {k: v for k, v in result.figures.items() if k != "curve"},
        messages,
    )


def _productivity(data: BroodData, broods: Broods, draws: Draws, posterior: Posterior) -> tuple[Table, Figure]:
    seen = broods.y + crowding(posterior.shape, float(np.median(draws["beta"])), broods.spawners)
    level = draws["walk"][:2000] if "walk" in draws else draws["ln_alpha"][:2000, np.newaxis]
    lower, middle, upper = posterior.limits(level + draws["effects"][:2000] @ broods.covariates.T)
    text = caption("Productivity by brood, with density dependence taken out", posterior.subject)
    labels = {"realised": "Realised", "ln_alpha": "ln α", "lower": "Lower", "upper": "Upper"}
    columns = [BROOD_YEAR, *(Column(name, label, Unit.FACTOR, signed=True) for name, label in labels.items())]
    layers: list[Layer] = [
        Band(data.years, lower, upper, f"{posterior.priors.level:.0%} interval"),
        Rule("y", 0, "Replacement", Tone.MUTED),
        Line(data.years, middle, "ln α"),
        Points(data.years, seen, "Brood", years=data.years.tolist(), toggles="leave_out"),
    ]
    return (
        Table.from_columns(columns, [data.years, seen, middle, lower, upper], title="Productivity", caption=text),
        Figure("Productivity", text, year_axis("Brood year"), Axis("ln α", Unit.RATIO), layers),
    )


COVARIATE_INPUT = Input("covariates", "Covariates", (COVARIATES,), optional=True, many=True, shared=True)
METHOD = Method(
    "bayesian-ricker",
    "Bayesian curve",
    "A Ricker or Beverton-Holt curve with its whole posterior, and productivity that may change.",
    Stage.STOCK_RECRUIT,
    fit,
    BayesianSettings,
    (BROOD_INPUT, COVARIATE_INPUT),
    {"posterior": POSTERIOR},
    per_stock=True,
    random=True,
    question="What is the curve, if productivity changes or has known causes?",
    account="A spawner-recruit curve with lognormal error was fitted by Bayesian methods, taking the brood table as "
    "exact. Estimates are posterior medians.",
    citations=(FLEISCHMAN_2013,),
    compared_figures=("curve",),
)
