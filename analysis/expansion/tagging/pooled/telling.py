"""How a report tells of pooled mark-recapture."""

from analysis.core.method import Recipe
from analysis.core.telling import Equation, Finding, Telling
from analysis.core.words import in_a_sentence, listed, spans
from analysis.expansion.citations import (
    CHAPMAN_1951,
    SEBER_1982,
)
from analysis.expansion.sentences import compact, lone_figure, series
from analysis.expansion.tagging.rates.presentation import LOG_LIMITS, correction_sentences
from analysis.expansion.tagging.rates.settings import correction_of
from analysis.salmon.citations import EGGERS_CLARK_2006, SCHABERG_2012

_ESTIMATORS = {
    "chapman": (
        f"Chapman’s modification of the Petersen estimator ({CHAPMAN_1951})",
        r"\hat{N} = \frac{(M + 1)(C + 1)}{R + 1} - 1,",
        [CHAPMAN_1951],
    ),
    "petersen": ("the Petersen estimator", r"\hat{N} = \frac{M C}{R},", []),
    "minus-one": (
        f"a form of the Petersen estimator with each count reduced by one ({EGGERS_CLARK_2006})",
        r"\hat{N} = \frac{(M - 1)(C - 1)}{R - 1},",
        [EGGERS_CLARK_2006],
    ),
}
_INTERVALS = {
    "exact": "exact limits from the hypergeometric distribution",
    "bootstrap": (
        "percentiles of a parametric bootstrap, or exact hypergeometric limits where the bootstrap gave no upper limit"
    ),
    "analytic": "the estimate ± 1.96 standard errors",
}


def tell(recipe: Recipe) -> Telling:
    result, settings = recipe.result, recipe.settings
    estimator, equation, works = _ESTIMATORS[settings.estimator]
    tests = result.tables["equal_marking"]
    correction, intervals = correction_of(settings), _INTERVALS[settings.interval]
    if correction.cv_squared and settings.interval != "analytic":
        drawn = "percentiles of a parametric bootstrap that also drew the rates, or where that gave no upper limit, "
        intervals = drawn * (settings.interval == "bootstrap") + LOG_LIMITS
    details = [
        (
            f"where $M$ is the number of fish marked, $C$ is the number examined in the second event, and $R$ is the "
            f"number of marked fish among them. The variance followed {SEBER_1982.authors} ({SEBER_1982.year}), and "
            f"95% intervals were {intervals}."
        ),
        *_adjustments(recipe),
        *correction_sentences(correction),
    ]
    if len(tests):
        details.append(
            f"A χ² test at the {settings.alpha:g} level checked whether the marked fraction was the same at all "
            f"recovery sites ({SCHABERG_2012})."
        )
    methods: list[str | Equation] = [
        f"Abundance was estimated by a two-event mark-recapture experiment on a closed population, using {estimator}:",
        Equation(equation),
        " ".join(details),
    ]
    name = recipe.stock if settings.name == recipe.method.settings().name else settings.name
    text = series(
        result.tables["estimates"], f"Abundance{f' ({name})' * (name.lower() not in ('', 'tagging', 'mark-recapture'))}"
    )
    if rejected := [row["year"] for row in tests if (row["p_simulated"] or row["p_value"]) < settings.alpha]:
        text += f" The marked fraction differed among recovery sites in {spans(rejected)}."
    elif len(tests):
        text += f" No difference in the marked fraction among recovery sites was detected in {spans(tests.years)}."
    finding = Finding(text, compact(result, "estimates"), lone_figure(result))
    return Telling(methods, [finding], [*works, SEBER_1982, *[SCHABERG_2012] * bool(len(tests))])


def _adjustments(recipe: Recipe) -> list[str]:
    settings, tags = recipe.settings, recipe.read["tags"]
    outages = tags.has("examined_missed") or tags.has("recaptured_missed")
    earlier = listed(map(in_a_sentence, settings.removed_at))
    sentences = {
        "Strata were estimated separately and summed.": len(recipe.result.tables["strata"]),
        f"Tags taken in earlier samples ({earlier}) were subtracted from the number marked.": settings.removed_at,
        f"Samples from {listed(settings.unused_sites)} were not used.": settings.unused_sites,
        (
            f"Fish and tags estimated to have passed during weir outages were "
            f"{'included' if settings.include_outages else 'excluded'}."
        ): outages,
        f"The number examined was reduced by {settings.too_small:.1%} for fish too small to tag.": settings.too_small,
        f"No estimate was made for {spans(settings.leave_out)}.": settings.leave_out,
    }
    return [sentence for sentence, applies in sentences.items() if applies]
