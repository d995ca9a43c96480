"""A report's account of goal profiles."""

from analysis.core.method import Recipe
from analysis.core.telling import Equation, Finding, Telling, about, chance
from analysis.core.units import fish, fish_range
from analysis.salmon.citations import FLEISCHMAN_2013
from analysis.salmon.goals import ADOPTED, CHOSEN
from analysis.stock_recruit.curves.posterior_draws import drawn_from
from analysis.stock_recruit.phrases import about_range, of, percent


def tell(recipe: Recipe) -> Telling:
    settings, (model, _) = recipe.settings, drawn_from(recipe.read["posterior"])
    share = percent(settings.share)
    methods: list[str | Equation] = [
        f"Probability profiles ({FLEISCHMAN_2013}) were calculated from {model}, "
        f"{'with' if settings.bias_correction else 'without'} the lognormal correction. For each draw $i$ of the "
        "parameters, the expected yield at escapement $S$ was",
        Equation(r"Y_i(S) = R_i(S) - S,"),
        "where $R_i$ is that draw’s spawner-recruit curve. The probability of optimal yield was the share of draws "
        f"in which yield was at least {share} of the maximum sustained yield (MSY). The risk of overfishing was the "
        "share in which yield fell short of that because escapement was too low, and the probability of optimal "
        f"recruitment was the share with at least {share} of maximum recruitment. Escapements with at least a "
        f"{percent(settings.probability)} probability of optimal yield were considered for a goal.",
    ]
    return Telling(methods, _findings(recipe, model), [FLEISCHMAN_2013])


def _findings(recipe: Recipe, model: str) -> list[Finding]:
    settings, values, candidates = recipe.settings, recipe.result.values, recipe.result.tables["candidates"]
    first, optimal = next(iter(candidates)), f"at least {percent(settings.share)} of MSY"
    wanted, lead = f"a probability of {percent(settings.probability)} or more of yielding {optimal}", f"Under {model},"
    if values["lower"] is None:
        text = (
            f"{lead} no escapement{of(recipe.stock)} had {wanted}; the highest probability was "
            f"{chance(values['best_chance'] or 0)}."
        )
    elif first["rule"] == CHOSEN:
        text = (
            f"{lead} the probability of yielding {optimal}{of(recipe.stock)} was {chance(first['yield_lower'])} at the "
            f"lower bound of a goal of {fish_range(first['lower'], first['upper'])}, and "
            f"{chance(first['yield_upper'])} at its upper bound."
        )
    else:
        text = f"{lead} escapements of {about_range(first['lower'], first['upper'])}{of(recipe.stock)} had {wanted}."
    more = []
    if values["lower"] is not None:
        more.append(
            f"Expected yield over that range was {about(first['expected'])} fish, and the risk of overfishing at its "
            f"lower bound was {chance(first['overfishing'])}."
        )
    for row in candidates.where("rule", ADOPTED):
        more.append(
            f"At the lower bound of the adopted goal, {fish(row['lower'])}, the same model gave a risk of "
            f"overfishing of {chance(row['overfishing'])}."
        )
    answer = Finding(text, figures=("yield",))
    return [answer, Finding(" ".join(more), ("candidates",))] if more else [answer]
