"""What may be wrong with a forecast."""

import numpy as np

from analysis.core.messages import Message, note, set_to, warning
from analysis.core.origins import MINIMUM
from analysis.core.units import fish
from analysis.core.words import in_words, listed, spans
from analysis.forecast.ensemble import presentation
from analysis.forecast.ensemble.contest import Contest
from analysis.forecast.ensemble.reading import ReturnData
from analysis.forecast.ensemble.settings import ADAPTIVE, ENSEMBLE, MODELS, ForecastSettings
from analysis.forecast.ensemble.weights import SIBLING
from analysis.forecast.returns import Returns
from analysis.forecast.spread import LEAST_ERRORS
from analysis.salmon.cycles import cycle_in


def cautions(data: ReturnData, contest: Contest, settings: ForecastSettings, covered: list[bool]) -> list[Message]:
    messages, before = _of_cycles(data.returns, contest), int(contest.years[-1]) - data.returns.step
    if np.isnan(contest.spread.df[-1]):
        messages.append(warning(f"There is no interval: it needs {LEAST_ERRORS} past forecasts to measure the error."))
    elif len(covered) >= 10 and np.mean(covered) < 0.6:
        messages.append(
            warning(
                f"The interval held the run in only {sum(covered)} of {len(covered)} past years, so it is too narrow."
            )
        )
    if failure := contest.spread.failure[-1]:
        text = f"{failure:.0%} of recent runs had no fish. The median, interval and chances allow for that"
        messages.append(warning(f"{text}, but the percent error cannot.", "Leave a run blank if it is unknown."))
    if len(contest.actual) > 2 and not contest.actual[-3:-1].any():
        text = "The last two runs had no fish. Failures are taken to fall at random, so if the stock has collapsed"
        messages.append(warning(f"{text} this forecast is far too high."))
    if unknown := [label for label in contest.labels if (before, label) not in data.cells]:
        messages.append(
            warning(f"The {before} return is unknown at age {listed(unknown)}, so the forecast rests on older years.")
        )
    messages += _of_blank_ages(data.returns, contest)
    if marks := [
        mark
        for label in contest.labels
        for cell in data.cells.get((before, label), ())
        for mark in cell.marks
        if mark != MINIMUM
    ]:
        messages.append(
            warning(
                f"The forecast rests on the returns of {before}, which include estimated values.",
                " ".join(dict.fromkeys(marks)),
            )
        )
    alone = np.array(
        [dict(zip(data.returns.labels, data.returns.sibling_of, strict=True))[own] is None for own in contest.labels]
    )
    if contest.default == ENSEMBLE:
        alone = contest.weights[SIBLING] == 0
    if (share := contest.used[-1, alone].sum() / (contest.totals[-1] or 1)) > 0.05 and len(data.returns.ages) > 1:
        ages = listed(
            label
            for label, own, n in zip(contest.labels, alone, contest.used[-1], strict=True)
            if own and n > 0.01 * contest.totals[-1]
        )
        messages.append(note(f"There is no sibling forecast at age {ages}, which is {share:.0%} of the forecast."))
    if dropped := presentation.dropped_models(contest, settings):
        messages.append(note(dropped))
    messages += [
        note(f"Age {age} uses “{MODELS[model]}”: {why.rstrip('.')}.") for age, model, why in settings.overrides
    ]
    if settings.blend:
        text = (
            f"This is a blend of {fish(contest.unblended[-1].sum())} and the other forecast, {fish(contest.other[-1])}."
        )
        if np.sum(contest.other[contest.scored] > 0) < LEAST_ERRORS:
            text += " The other has no record here, so the interval and past errors are those of this method alone."
            messages.append(warning(text, "Link its past forecasts to test the blend."))
        else:
            messages.append(note(text))
    if settings.overrides:
        messages.append(note("A model chosen for its record will look better in the hindcast than it is."))
    return messages


def _of_blank_ages(returns: Returns, contest: Contest) -> list[Message]:
    """A year with one age blank has no total to score. A brood table's first years lack the older ages by design."""
    first = max(contest.first_scored, returns.first_year + max(returns.ages) - min(returns.ages))
    blank = np.isnan(contest.by_class)
    lost = blank.any(axis=1) & ~blank.all(axis=1) & (contest.years >= first)
    if not lost[:-2].any():  # the last return alone has its own caution
        return []
    ages = listed(label for at, label in enumerate(contest.labels) if blank[lost, at].any())
    text = f"The returns of {spans(contest.years[lost].tolist())} are blank at age {ages}, so those years are left out"
    return [warning(f"{text} of the past errors and the interval.", "Enter 0 where no fish of that age returned.")]


def _of_cycles(returns: Returns, contest: Contest) -> list[Message]:
    if returns.step > 1 or not (cycle := cycle_in(contest.actual[:-1])):
        return []
    year, place = contest.years[-1], {1: "the strongest", cycle.period: "the weakest"}.get(cycle.rank, "a middle")
    text = (
        f"The stock is cyclic: every {in_words(cycle.period)} years its runs are about {cycle.ratio:,.0f} times those "
        f"of its weakest line. {year} is on {place} line."
    )
    if returns.ages == [0]:
        remedy = set_to(f"Take them to return at age {cycle.period}", age_at_return=cycle.period)
        return [warning(f"{text} With no ages, this forecast cannot follow the cycle.", remedy=remedy)]
    if contest.default != ADAPTIVE:
        return [
            warning(
                f"{text} The weighted ensemble follows cycles poorly.",
                remedy=set_to("Use the adaptive one", ensemble=ADAPTIVE),
            )
        ]
    if not returns.spawners and len(returns.ages) > 1:
        return [
            warning(f"{text} With no spawners, only siblings tell this forecast of the cycle.", "Add the escapements.")
        ]
    return [note(text)]
