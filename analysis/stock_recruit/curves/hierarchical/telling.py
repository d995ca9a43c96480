"""A report's account of a shared fit, and of one stock's part of it."""

from analysis.core.method import Recipe, recipe_of
from analysis.core.telling import S_MSY, Equation, Finding, Telling, with_interval
from analysis.core.words import in_words, listed, period
from analysis.salmon.zones import ZONES
from analysis.stock_recruit.citations import HOLT_2009, KORMAN_ENGLISH_2013
from analysis.stock_recruit.phrases import SPAWNERS_AND_RECRUITS, of, percent, years_used


def tell_region(recipe: Recipe) -> Telling:
    settings, values, tables = recipe.settings, recipe.result.values, recipe.result.tables
    foundation, informed = settings.priors == "foundation", tables["parameters"].has("capacity")
    spread = (
        r"a gamma prior on $1/\tau^2$ with a shape and rate of 0.5"
        if foundation
        else r"a half-normal prior on $\tau$ with a scale of 1"
    )
    vague = "was centered on the geometric mean of its spawners, with a coefficient of variation of 10"
    capacity = (
        f"was centered on the capacity from a lake or habitat study. For a stock with no study, it {vague}"
        if informed
        else vague
    )
    tighter = (
        " As in the Pacific Salmon Foundation’s analyses, its standard deviation on the log scale was the coefficient "
        "of variation divided by the logarithm of that center."
    )
    methods: list[str | Equation] = [
        f"The stocks were fitted together in a hierarchical Ricker model ({KORMAN_ENGLISH_2013}). For each stock,",
        Equation(r"\ln(R_y / S_y) = \ln \alpha - S_y / S_{max} + \varepsilon_y,"),
        rf"where {SPAWNERS_AND_RECRUITS}, $S_{{max}}$ is the stock’s capacity, and $\varepsilon_y$ is an independent "
        r"normal error with standard deviation $\sigma$. Each stock’s productivity, ln $\alpha$, came from one normal "
        r"distribution with mean $\mu$ and standard deviation $\tau$.",
        rf"The model had a normal prior on $\mu$ with a mean of 1 and a standard deviation of 2, {spread}, and a "
        rf"uniform prior on each $\sigma$ from 0.05 to 10. A lognormal prior on each $S_{{max}}$ {capacity}."
        f"{tighter * foundation} The posterior was found by numerical integration.",
        f"S_gen, the escapement that returns S_MSY fish in one generation with no fishing ({HOLT_2009}), and S_MSY "
        "were calculated for each posterior draw in which the stock replaced itself. The lognormal correction was "
        f"{'' if settings.bias_correction else 'not '}applied. Estimates are posterior medians with "
        f"{percent(settings.level)} credible intervals.",
    ]
    findings = [
        Finding(
            f"The hierarchical model was fitted to {in_words(int(values['stocks'] or 0))} stocks, with brood years "
            f"from {period(tables['broods'].years).replace('–', ' to ')}. Their mean productivity (ln α) was "
            f"{values['mu']:.2f} ({settings.level:.0%} interval {values['mu_lower']:.2f} to {values['mu_upper']:.2f}), "
            f"with a standard deviation among stocks of {values['tau']:.2f}.".replace(" -", " −"),
            ("benchmarks",),
            tuple(name for name in recipe.result.figures if name.startswith("productivity")),
        )
    ]
    if len(status := tables["status"]):
        parts = (f"{zone} for {in_words(n)}" for zone in ZONES if (n := status["zone"].count(zone)))
        text = f"By the benchmarks alone, the likeliest zone of the stocks’ current spawners was {listed(parts)}."
        findings.append(Finding(text, ("status",)))
    return Telling(methods, findings, [KORMAN_ENGLISH_2013, HOLT_2009])


def tell_member(recipe: Recipe) -> Telling:
    values, level = recipe.result.values, recipe_of(recipe.read["shared"]).settings.level
    fitted = f"brood years {years_used(recipe.result.tables['fitted'].years)}"
    if not values["s_msy"]:
        text = (
            f"The hierarchical Ricker model, fitted to {fitted}, gave no estimate of {S_MSY}{of(recipe.stock)}, "
            "because the stock did not replace itself in most posterior draws."
        )
        return Telling([], [Finding(text, figures=("curve",))])
    s_msy, s_gen = (
        with_interval(values[name], values[f"{name}_lower"], values[f"{name}_upper"], level)
        for name in ("s_msy", "s_gen")
    )
    text = (
        f"The hierarchical Ricker model estimated {S_MSY}{of(recipe.stock)} at {s_msy} and S_gen at {s_gen}, from "
        f"{fitted}."
    )
    return Telling([], [Finding(text, figures=("curve",))])
