"""A report's account of the state-space model."""

from collections.abc import Iterator

from analysis.core.method import Recipe
from analysis.core.telling import Citation, Equation, Finding, Telling, about, with_interval
from analysis.core.words import listed, period
from analysis.salmon.ages import ages_in
from analysis.salmon.citations import FLEISCHMAN_2013, RICKER_1975
from analysis.stock_recruit.citations import BEVERTON_HOLT_1957, PETERMAN_2003, VEHTARI_2021
from analysis.stock_recruit.curves.bayesian.telling import (
    AR1_ERRORS,
    GAMMA_PRIOR,
    estimates_text,
    posterior_findings,
    priors_text,
)
from analysis.stock_recruit.curves.draws import CURVES, model_name
from analysis.stock_recruit.curves.state_space.density.productivity import MOST_SD
from analysis.stock_recruit.curves.state_space.sampling import CHAINS, MOST_RHAT
from analysis.stock_recruit.curves.state_space.settings import StateSpaceSettings
from analysis.stock_recruit.phrases import SPAWNERS_AND_RECRUITS, of, percent


def tell(recipe: Recipe) -> Telling:
    settings, walk = recipe.settings, recipe.settings.productivity == "random-walk"
    source = RICKER_1975 if settings.curve == "ricker" else BEVERTON_HOLT_1957
    sampling = (
        f"The posterior was sampled with {CHAINS} chains of Hamiltonian Monte Carlo. Convergence required an R-hat "
        f"under {MOST_RHAT} and {settings.effective_draws:,} effective draws for each main parameter ({VEHTARI_2021})."
    )
    methods = [
        *_recruitment(settings, source),
        *_ages(recipe),
        " ".join(_fisheries(recipe)),
        *_counts(recipe),
        " ".join([_priors(recipe), sampling, estimates_text(settings)]),
    ]
    brief = "That model estimates the curve and the true runs together, allowing for errors in the data."
    return Telling(methods, _findings(recipe), [FLEISCHMAN_2013, source, VEHTARI_2021, *[PETERMAN_2003] * walk], brief)


def _recruitment(settings: StateSpaceSettings, source: Citation) -> Iterator[str | Equation]:
    yield (
        f"The runs and the spawner-recruit curve were estimated together in a state-space model ({FLEISCHMAN_2013}), "
        "which allows for measurement error in counts, harvest and age composition. Recruitment followed the "
        f"{CURVES[settings.curve]} model ({source}),"
    )
    lost = r"\beta S_y" if settings.curve == "ricker" else r"\ln(1 + \beta S_y)"
    yield Equation(rf"\ln(R_y / S_y) = \ln \alpha - {lost} + \varepsilon_y,")
    errors = AR1_ERRORS
    if settings.productivity == "random-walk":
        errors = (
            r"$\varepsilon_y$ is an independent normal error with standard deviation $\sigma$. Productivity, ln "
            rf"$\alpha$, followed a random walk from brood to brood ({PETERMAN_2003}). Reference points used its mean"
        )
    names = listed(f"{name} at a lag of {lag}" for name, lag in settings.covariates)
    yield (
        rf"where {SPAWNERS_AND_RECRUITS}, $\alpha$ is recruits per spawner at low escapement, $\beta$ measures density "
        f"dependence, and {errors}."
        + rf" Standardized covariates ({names}) had linear effects on ln $\alpha$."
        * bool(names)
    )


def _ages(recipe: Recipe) -> Iterator[str | Equation]:
    settings, ages = recipe.settings, ages_in(recipe.result.tables["broods"])
    if len(ages) == 1:
        yield f"All fish returned at {ages[0].replace('_', ' ')}, so each line of broods was followed separately."
        return
    capped = "series" not in recipe.read or "runs" in recipe.read
    pooled = [f"{age} and {side}" for age, side in ((settings.youngest, "younger"), (settings.oldest, "older")) if age]
    said = {
        "The log odds of maturing at each age had a linear trend over broods.": settings.maturity_trend,
        "Age samples were multinomial.": True,
        f"They counted as at most {settings.most_sample:,g} fish a year unless an effective size was given.": capped,
        f"Fish of age {', and of age '.join(pooled)} were pooled.": pooled,
        "Each source of samples but the largest had its own offset in the log odds of each age.": any(
            name.startswith("offset_") for name in recipe.result.values
        ),
    }
    yield from ("The run in year $t$ was", Equation(r"N_t = \sum_{a} R_{t-a} p_{t-a,a},"))
    yield (
        "where $p$ is the proportion of a brood that matured at age $a$, which varied among broods as a Dirichlet "
        f"distribution. {' '.join(text for text, applies in said.items() if applies)}"
    )


def _fisheries(recipe: Recipe) -> Iterator[str]:
    fisheries = recipe.result.tables["fisheries"]
    if len(fisheries) > 1:
        yield f"The fish met the fisheries in this order: {listed(fisheries['name'], most=20)}."
    yield "Each year had its own harvest rate, which was zero when a fishery was closed."
    for prior in fisheries.distinct("prior"):
        names = fisheries.where("prior", prior)["name"]
        whose = f" of {listed(names, most=20)}" * (len(names) < len(fisheries))
        each = prior.replace("pooled", "a beta distribution whose mean and spread were estimated for each fishery")
        yield f"The prior on the rates{whose} was {each}."
    if len(set(series := recipe.result.tables["series"]["after"])) > 1 or series[0] != fisheries["name"][-1]:
        places = (
            f"{row['name']} after {row['after']}" if row["after"] else f"{row['name']} before any fishery"
            for row in recipe.result.tables["series"]
        )
        yield f"Counts were taken at these places: {listed(places, most=20)}."
    cv = percent(recipe.settings.harvest_cv)
    yield f"Harvests had lognormal errors, with a coefficient of variation (CV) of {cv} where the data gave none."


def _counts(recipe: Recipe) -> Iterator[str | Equation]:
    series, settings = recipe.result.tables["series"], recipe.settings
    assumed = {"absolute counts": settings.escapement_cv, **dict(settings.indices)}
    cvs = listed((f"{percent(cv)} for {name}" for name, cv in assumed.items() if cv), most=20)
    cvs = f" Where the data gave none, the CV was taken as {cvs}." * bool(cvs)
    if len(series) == 1 and not series.has("sd") and not series.has("q"):
        yield f"Counts had lognormal errors of known CV.{cvs}"
        return
    absolute, indices = (listed(series.where("scale", scale)["name"], most=20) for scale in ("Absolute", "Index"))
    estimated = listed((row["name"] for row in series if row["sd"] is not None), most=20)
    yield from ("Counts were modeled as", Equation(r"\ln C_{s,t} = \ln q_s + \ln L_{s,t} + e_{s,t},"))
    yield (
        "where $C_{s,t}$ is the count of series $s$ in year $t$, $L_{s,t}$ is the number of fish at its site, "
        "and $e_{s,t}$ is a normal error whose variance followed from the count’s CV. The ratio $q_s$ was "
        + ", and was ".join([f"1 for {absolute}"] * bool(absolute) + [f"estimated for {indices}"] * bool(indices))
        + f".{cvs}"
        + f" A further variance was estimated for {estimated}." * bool(estimated)
    )


def _priors(recipe: Recipe) -> str:
    settings = recipe.settings
    walk = settings.productivity == "random-walk"
    variances = f"uniform priors up to {MOST_SD} on both standard deviations" if walk else GAMMA_PRIOR
    bounds = priors_text(settings, variances, ar1=not walk)
    if "runs" not in recipe.read:
        bounds = bounds.replace("largest escapement", "largest absolute count")
    if settings.ln_alpha_mean is not None:
        shape = f"a normal prior with mean {settings.ln_alpha_mean:g} and standard deviation {settings.ln_alpha_sd:g}"
        bounds = bounds.replace("a uniform prior on ln", f"{shape} on ln")
    if settings.s_max_guess:
        shape = f"a lognormal prior with median 1/{settings.s_max_guess:,.0f} and CV {percent(settings.s_max_cv)}"
        bounds = bounds.replace(r"a uniform prior on $\beta$", rf"{shape} on $\beta$")
    return bounds


def _findings(recipe: Recipe) -> list[Finding]:
    runs, series, level = recipe.result.tables["runs"], recipe.result.tables["series"], recipe.settings.level
    model = model_name(recipe.settings.curve, "state-space")
    findings = posterior_findings(recipe, model, f"the runs of {period(runs.years)}")
    if not recipe.result.values["converged"]:
        return findings
    least, most = (pick(runs, key=lambda row: row["escapement"]) for pick in (min, max))
    *_, last = runs
    latest = with_interval(last["escapement"], last["escapement_lower"], last["escapement_upper"], level)
    text = (
        f"Estimated escapement{of(recipe.stock)} ranged from {about(least['escapement'])} in {least['year']} to "
        f"{about(most['escapement'])} in {most['year']}, and was {latest} in {last['year']}."
    )
    findings.append(Finding(text, ("runs",), ("escapement",)))
    if indices := [f"{row['q']:.2f} for {row['name']}" for row in series if row["q"] is not None]:
        findings.append(Finding(f"The ratio of each index to the fish present was {listed(indices)}.", ("series",)))
    return findings
