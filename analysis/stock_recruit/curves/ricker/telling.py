"""A report's account of a Ricker fit."""

from typing import Any

from analysis.core.method import Recipe
from analysis.core.telling import S_MSY, Equation, Finding, Telling, about, with_interval
from analysis.salmon.citations import RICKER_1975
from analysis.stock_recruit.citations import (
    EFRON_TIBSHIRANI_1993,
    HILBORN_1985,
    HILBORN_WALTERS_1992,
    SCHEUERELL_2016,
)
from analysis.stock_recruit.phrases import SPAWNERS_AND_RECRUITS, about_range, of, percent, years_used


def tell(recipe: Recipe) -> Telling:
    settings = recipe.settings
    cited, alpha, correction = (
        [RICKER_1975],
        r"\alpha",
        "No lognormal correction was applied, so the curve describes median recruitment.",
    )
    if settings.bias_correction:
        cited.append(HILBORN_WALTERS_1992)
        alpha = r"\alpha'"
        correction = (
            r"So that the curve describes mean and not median recruitment, ln $\alpha$ was replaced by ln $\alpha'$, "
            f"which adds half of that variance (the lognormal correction; {HILBORN_WALTERS_1992})."
        )
    if settings.solver == "exact":
        cited.append(SCHEUERELL_2016)
        solved, after = f"calculated exactly ({SCHEUERELL_2016}) as", "where $W$ is the Lambert function. "
        formula = rf"\frac{{1 - W(\exp(1 - \ln {alpha}))}}{{\beta}},"
    else:
        cited.append(HILBORN_1985)
        solved, after = f"approximated ({HILBORN_1985}) as", ""
        formula = rf"\frac{{\ln {alpha}}}{{\beta}} (0.5 - 0.07 \ln {alpha})."
    methods: list[str | Equation] = [
        f"The Ricker spawner-recruit model ({RICKER_1975}) was fitted by least squares in its linear form,",
        Equation(r"\ln(R_y / S_y) = \ln \alpha - \beta S_y + \varepsilon_y,"),
        rf"where {SPAWNERS_AND_RECRUITS}, $\alpha$ is recruits per spawner at low escapement, $\beta$ measures density "
        rf"dependence, and $\varepsilon_y$ is a normal error with variance $\sigma^2$. {correction} "
        f"{S_MSY[0].upper()}{S_MSY[1:]} was {solved}",
        Equation(r"S_{\mathrm{MSY}} = " + formula),
    ]
    if recipe.result.values["s_msy"] is None:
        return Telling([*methods, *[after.strip()] * bool(after)], [_no_s_msy(recipe)], cited)
    residuals = (
        "residuals simulated as a first-order autoregressive series, to allow for correlation between successive broods"
        if settings.bootstrap == "autocorrelated"
        else "resampled residuals, which were treated as independent"
    )
    methods.append(
        f"{after}The suggested goal was the {_rule(settings)}. Intervals were the central {percent(settings.level)} of "
        f"{settings.draws:,} bootstrap replicates ({EFRON_TIBSHIRANI_1993}), in which escapements were held fixed and "
        f"the model was refitted with {residuals}."
    )
    return Telling(methods, _findings(recipe), [*cited, EFRON_TIBSHIRANI_1993])


def _rule(settings: Any) -> str:
    if settings.goal_rule == "multiples":
        return f"range from {settings.lower_multiple:g} to {settings.upper_multiple:g} times S_MSY"
    return f"range of escapements expected to yield at least {percent(settings.yield_share)} of the maximum"


def _no_s_msy(recipe: Recipe) -> Finding:
    reason = (
        "the fitted curve did not rise above replacement"
        if (recipe.result.values["beta"] or 0) > 0
        else "recruits per spawner did not decline as escapement increased"
    )
    text = (
        f"The Ricker model gave no estimate of {S_MSY}{of(recipe.stock)}, because {reason} in brood years "
        f"{years_used(recipe.result.tables['fit'].years)}. No goal was derived from it."
    )
    return Finding(text, figures=("curve",))


def _findings(recipe: Recipe) -> list[Finding]:
    values, settings = recipe.result.values, recipe.settings
    limits = values["s_msy_lower"], values["s_msy_upper"]
    answer = (
        f"The Ricker model estimated {S_MSY}{of(recipe.stock)} at "
        f"{with_interval(values['s_msy'], *limits, settings.level)} from brood years "
        f"{years_used(recipe.result.tables['fit'].years)}"
        f"{', but the data could not determine its interval' * (limits == (None, None))}."
    )
    open_ended = "The data do not rule out an S_MSY far above any escapement seen. " * (limits[1] is None)
    goal = (
        f"{open_ended}The maximum sustained yield was {about(values['msy'])} fish, "
        f"at a harvest rate of {values['u_msy']:.0%}. "
        f"As a basis for a goal, the {_rule(settings)} was {about_range(values['goal_lower'], values['goal_upper'])}."
    )
    return [Finding(answer, ("summary",), ("curve",)), Finding(goal, figures=("yield",))]
