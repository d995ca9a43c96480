"""A report's account of a goal simulation."""

from analysis.core.method import Recipe
from analysis.core.table import Row
from analysis.core.telling import Equation, Finding, Telling, about, chance
from analysis.core.units import fish
from analysis.stock_recruit.curves.posterior_draws import drawn_from
from analysis.stock_recruit.goals.simulation.model import TRIM
from analysis.stock_recruit.phrases import of, percent


def tell(recipe: Recipe) -> Telling:
    settings, values, goals = recipe.settings, recipe.result.values, recipe.result.tables["goals"]
    model, _ = drawn_from(recipe.read["posterior"])
    trimmed = settings.average == "trimmed"
    maturity = (
        f"All fish returned at age {settings.age}"
        if settings.age
        else "Each brood matured like a past brood chosen at random"
    )
    ranked = (
        f"the trimmed mean of yield, which omitted the highest and lowest {percent(TRIM)} of simulations"
        if trimmed
        else "mean yield"
    )
    methods: list[str | Equation] = [
        f"The stock was projected under each candidate goal in {settings.futures:,} simulations of {settings.years} "
        f"years, after a burn-in of two generations. Each simulation used one set of parameters from {model}, with "
        f"lognormal variation in recruitment, and all goals were given the same random numbers. {maturity}. Harvest "
        "in year $t$ was",
        Equation(r"H_t = C + m_t \mathrm{max}(f_t N_t - G - C, 0),"),
        f"where $N_t$ is the run, $G$ is the goal, $C$ is an unavoidable harvest of {fish(settings.unavoidable)} "
        "fish, and $f_t$ and $m_t$ are lognormal errors in the forecast and in management, with means of 1 and "
        f"coefficients of variation of {percent(settings.forecast_cv)} and {percent(settings.management_cv)}. "
        f"Harvest was limited to {percent(settings.most_rate)} of the run. Goals were ranked by {ranked}.",
    ]
    best = next(iter(goals.where("goal", values["best_goal"])))
    goal = f"an escapement goal of {(fish if settings.goals else about)(best['goal'])}"
    average, harvest = "trimmed mean yield" if trimmed else "mean yield", f"{about(values['best_yield'])} fish a year"
    outcome = f"the highest {average} of those tried, {harvest}" if len(goals) > 1 else f"a {average} of {harvest}"
    text = (
        f"In simulations{of(recipe.stock)}, {goal} gave {outcome}. Under that goal, the directed fishery was closed "
        f"in {chance(best['closed'])} of years, and escapement was below the goal in {chance(best['below_goal'])} of "
        "years."
    )
    findings = [Finding(text, figures=("yield",))]
    if rules := recipe.result.tables.get("rules"):
        methods.append(
            "Harvest control rules were compared with the same random numbers. Under a fixed rate, the allowed harvest "
            "was that share of the forecast run. Under a ramp, the rate rose in a straight line from zero at a run "
            "equal to the lower benchmark, and was in full at the run that would leave the upper benchmark to spawn."
        )
        findings.append(Finding(" ".join(map(_rule, rules)), ("rules",), ("trade-off",)))
    return Telling(methods, findings)


def _rule(row: Row) -> str:
    return (
        f"A {row['rule'].lower()} gave {about(row['average_yield'])} fish a year, with escapement below S_gen in "
        f"{chance(row['below_s_gen'])} of years."
    )
