"""A report's account of whole-chain uncertainty."""

from analysis.core.method import Recipe, recipe_of
from analysis.core.telling import Equation, Finding, Telling, about, chance
from analysis.core.words import in_a_sentence, listed
from analysis.stock_recruit.citations import COOK_STEFANSKI_1994
from analysis.stock_recruit.curves.whole_chain.presentation import EXACT, NATURE
from analysis.stock_recruit.phrases import about_range, of, percent

_IN_WORDS = {
    "Under-reporting factor": "adjustment for under-reporting",
    "Catch with effort": "catch-and-effort data",
    "Run model": "run reconstruction",
}
_FISHERIES = ("commercial", "subsistence", "sport", "recreational")
_NOISE = 0.1  # a limit moves by about this much from one seed to another


def tell(recipe: Recipe) -> Telling:
    settings = recipe.settings
    residuals = "first-order autoregressive" if settings.bootstrap == "autocorrelated" else "independent"
    assumed = " Coefficients of variation were assumed for some sources." * bool(settings.typed)
    scaled = f" Every error was scaled to {percent(settings.error_scale)} of its estimated size." * (
        settings.error_scale != 1
    )
    methods: list[str | Equation] = [
        "Errors in the data were carried through to S_MSY by Monte Carlo simulation. In each of "
        f"{settings.replicates:,} replicates, the data behind the brood table were redrawn from their error "
        "distributions, with any error that years share kept common to those years, and the Ricker model was "
        f"refitted with new {residuals} residuals.{assumed} Data with no estimate of error were treated as "
        f"exact.{scaled} Measurement error in escapement biases the fitted curve, so the replicates were centered by "
        f"linear simulation-extrapolation ({COOK_STEFANSKI_1994}),",
        Equation(r"\tilde{\theta} = 2 \hat{\theta} - \theta_m,"),
        r"where $\hat{\theta}$ is the least-squares estimate of a Ricker parameter, $\theta_m$ is its median among "
        r"replicates with measurement error added, and $\tilde{\theta}$ is the corrected value. The interval was the "
        f"central {percent(settings.level)} of the replicates. Each source’s share of the uncertainty was found by "
        "simulating it alone.",
    ]
    return Telling(methods, _findings(recipe), [COOK_STEFANSKI_1994])


def _data_of(source: str) -> str:
    """A source of error is named like a table, such as Subsistence or Kwiniuk tower, which a sentence must complete."""
    name = _IN_WORDS.get(source) or in_a_sentence(source)
    last = name.rpartition(" ")[2].lower()
    return name + " harvest" * (last in _FISHERIES) + " counts" * (last in ("tower", "weir", "sonar"))


def _findings(recipe: Recipe) -> list[Finding]:
    values, level = recipe.result.values, recipe.settings.level
    limits, exact = ((values[f"{name}_lower"], values[f"{name}_upper"]) for name in ("s_msy", "s_msy_usual"))
    interval = f"the {level:.0%} interval for S_MSY{of(recipe.stock)}"
    allowing, without = "Allowing for errors in the data", "Ignoring those errors"
    if (
        recipe.settings.bootstrap == "autocorrelated"
        and recipe_of(recipe.read["curve"]).settings.bootstrap != "autocorrelated"
    ):
        allowing = "Allowing for correlation between broods and for errors in the data"
        without = "Allowing for the correlation alone"
    if limits == (None, None):
        text = f"{allowing}, {interval} could not be determined."
    elif None in limits:
        known, unknown = ("a lower", "upper") if limits[0] else ("an upper", "lower")
        text = f"{allowing}, {interval} had {known} limit of {about(limits[0] or limits[1])}"
        text += f", and its {unknown} limit could not be determined."
    else:
        text = f"{allowing}, {interval} was {about_range(*limits)}."
    findings, largest = [Finding(text, ("summary",))], next(iter(recipe.result.tables["sources"]))
    if None not in exact:
        alike = all(own and other and abs(own / other - 1) < _NOISE for own, other in zip(limits, exact, strict=True))
        which = "a similar interval" if alike else "an interval"
        findings.append(Finding(f"{without} gave {which} of {about_range(*exact)}."))
    if unmeasured := [row["source"] for row in recipe.result.tables["sources"] if row["basis"] == EXACT]:
        findings.append(
            Finding(f"Errors in the {listed(map(_data_of, unmeasured))} are unknown, and were not included.")
        )
    if largest["share"]:
        name = (
            "natural variation in recruitment"
            if largest["source"] == NATURE
            else f"the error in the {_data_of(largest['source'])}"
        )
        text = f"With each source of uncertainty simulated alone, the largest was {name}"
        findings.append(Finding(f"{text} ({chance(largest['share'])} of their sum)."))
    return findings
