"""The multi-index reconstruction, as a report tells of it."""

from analysis.core.method import Recipe
from analysis.core.telling import Equation, Finding, Telling, about, with_interval
from analysis.core.words import listed, period
from analysis.reconstruction.citations import HAMAZAKI_2024, PATTERSON_THOMPSON_1971
from analysis.reconstruction.run_summary import years_with
from analysis.salmon.citations import HAMAZAKI_LILLER_2015


def tell(recipe: Recipe) -> Telling:
    settings = recipe.settings
    lognormal = settings.likelihood == "lognormal"
    works = [HAMAZAKI_LILLER_2015, *[HAMAZAKI_2024] * lognormal, *[PATTERSON_THOMPSON_1971] * settings.restricted]
    model = "the negative binomial model of Hamazaki and Liller (2015) for Kuskokwim River Chinook salmon"
    if lognormal:
        model = (
            "the lognormal model that the Alaska Department of Fish and Game has used for Kuskokwim River Chinook "
            f"salmon since 2018 ({HAMAZAKI_2024}), a revision of the model of Hamazaki and Liller (2015)"
        )
    methods: list[str | Equation] = [
        f"The total runs of all years were estimated together by maximum likelihood, with {model}. Each monitoring "
        "project was assumed to count a constant share of the escapement,",
        Equation(r"\hat{I}_{y,i} = \frac{N_y - H_y}{k_i},"),
        r"where $\hat{I}_{y,i}$ is the expected count of project $i$ in year $y$, $N_y$ is the total run, $H_y$ is the "
        "harvest, which was treated as known, and $k_i$ is the escapement per fish counted. "
        + " ".join([*_likelihood(recipe, lognormal), *_uncertainty(recipe)]),
    ]
    return Telling(methods, _findings(recipe), works)


def _likelihood(recipe: Recipe, lognormal: bool) -> list[str]:
    settings, fished = recipe.settings, "effort" in recipe.read and "effort" not in recipe.result.unused
    if lognormal:
        errors = "lognormal errors, with one coefficient of variation for each type of survey"
        adjusted = ", adjusted for run timing," * ("timing" in recipe.read)
        fishing = f"Each season’s catch per unit effort{adjusted} was taken as proportional to the run."
    else:
        errors = "negative binomial errors, with a dispersion parameter for each project"
        fishing = "Fishing effort was related to the fraction of the available run that was caught."
    sentences = [
        f"Counts had {errors}.",
        f"Independent estimates of the total run, with {'lognormal' if lognormal else 'normal'} errors, set the scale.",
        *[fishing] * fished,
    ]
    if settings.capped_weeks and not lognormal:
        weeks = listed((f"week {week} of {year}" for year, week in settings.capped_weeks), most=20)
        sentences.append(f"That fraction was fixed at {settings.cap * 100:g}% in {weeks}.")
    if settings.left_out:
        sentences.append(f"Counts from {listed(settings.left_out, most=30)} were not used.")
    return sentences


def _uncertainty(recipe: Recipe) -> list[str]:
    settings = recipe.settings
    how = "by profile likelihood" if settings.intervals == "profile" else "from the standard errors (Wald intervals)"
    if settings.restricted:
        how += f", with observation variances re-estimated by restricted maximum likelihood ({PATTERSON_THOMPSON_1971})"
    return [f"The 95% intervals were calculated {how}."]


def _findings(recipe: Recipe) -> list[Finding]:
    runs = recipe.result.tables["runs"]
    years = years_with(runs, "run")
    (row,) = runs.where("year", recipe.settings.shown_year or years[-1])
    run, escapement = (
        with_interval(row[name], row[f"{name}_lower"], row[f"{name}_upper"], 0.95) for name in ("run", "escapement")
    )
    subject = f"{row['year']} {recipe.stock}".strip()
    answer = (
        f"The {subject} total run was estimated at {run}. "
        f"The escapement was {escapement}, and the harvest rate was {row['exploitation']:.0%}."
    )
    ranked = sorted((own for own in runs if own["run"] is not None), key=lambda own: own["run"])
    least, most = ranked[0], ranked[-1]
    history = (
        f"Runs averaged {about(recipe.result.values['mean_run'])} fish in {period(years)}, and ranged from "
        f"{about(least['run'])} in {least['year']} to {about(most['run'])} in {most['year']}."
    )
    return [Finding(answer), Finding(history, ("summary",), ("run_and_escapement",))]
