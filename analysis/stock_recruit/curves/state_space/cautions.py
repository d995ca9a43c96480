"""What may be wrong with a state-space fit."""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtri

from analysis.core.messages import Message, note, set_to, warning
from analysis.core.words import listed
from analysis.salmon.exploitation import without_a_curve
from analysis.stock_recruit.curves.state_space.data import lacks_counts
from analysis.stock_recruit.curves.state_space.parameters import names_of
from analysis.stock_recruit.curves.state_space.river import RunData
from analysis.stock_recruit.curves.state_space.sampling import CHAINS, MOST_RHAT, Sample
from analysis.stock_recruit.curves.state_space.settings import MOST_DRAWS

_RARE, _SELDOM = 0.02, 0.02


def cautions(found: Sample, flat: bool) -> list[Message]:
    data = found.density.data
    return [*_of_sampling(found, flat), *_of_scale(data), *_of_series(found), *_of_curve(found)]


def scatter(found: Sample) -> list[float]:
    """For each series, the root mean square of its residuals, which is about 1 if its errors are as stated."""
    source, residuals = found.density.counts.source, found.with_states["residuals"]
    return [float(np.sqrt(np.mean(residuals[source == at] ** 2))) for at in range(len(found.density.data.series))]


def _of_sampling(found: Sample, flat: bool) -> Iterator[Message]:
    settings = found.settings
    if not found.converged:
        wanted = f"R-hat must be under {MOST_RHAT} with {settings.effective_draws:,} effective draws"
        slowest = names_of(found)[min(found.judged, key=found.sizes.__getitem__)][1]
        advice = (
            f"The slowest is {slowest}. Allow more draws, pool rare ages, or set a prior minimum of σ such as 0.15."
        )
        more = min(4 * settings.most_draws, MOST_DRAWS)
        remedy = set_to("Allow more draws", most_draws=more) if more > settings.most_draws else None
        yield warning(f"The sampler has not converged: {wanted}. Do not use these tables.", advice, remedy)
    elif flat:
        yield warning("The data show no density dependence, so there is no S_MSY.", *without_a_curve(None))
    if (share := found.divergences / (found.moves * CHAINS)) > 0.01:
        yield warning(f"{share:.1%} of the sampler's transitions diverged, so a tail of the posterior may be missing.")
    if found.size_of_d < 100:
        text = "The age samples say little about the Dirichlet concentration, which measures how alike broods are"
        yield note(f"{text} in age at maturity.", "Do not quote it.")


def _of_scale(data: RunData) -> Iterator[Message]:
    """An index gets its scale from years shared with an absolute series, or with another index that has a scale."""
    flat = [own.name for own in data.fisheries if np.any(own.open & ~own.given & ~own.pooled)]
    lacking = flat and lacks_counts(data.series, data.fisheries)
    scaled = np.any([(own.fish > 0) & own.absolute for own in data.series], axis=0)
    apart = {own.name: own.fish > 0 for own in data.indices}
    while joined := [name for name, seen in apart.items() if np.any(seen & scaled)]:
        for name in joined:
            scaled = scaled | apart.pop(name)
    if lacking:
        text = (
            "The prior on harvest rates is uniform, which pulls each escapement with no precise count toward its catch."
        )
        remedy = set_to("Pool the rates", harvest_rates="pooled")
        yield warning(text + " In a lightly fished stock, S_MSY then comes out too low.", remedy=remedy)
    if apart:
        yield warning(
            f"No year ties {listed(apart)} to an absolute count, so the scale of those years rests on the harvest "
            "rates and the curve alone."
        )


def _of_series(found: Sample) -> Iterator[Message]:
    data = found.density.data
    for own, q in zip(data.indices, np.median(found.draws["q"], axis=1), strict=True):
        if own.survey and q > 1:
            text = f"The fit has {own.name} seeing {q:.2f} times as many fish as were there, which a survey cannot do."
            yield warning(text, "Check the prior on harvest rates, and where the series is taken.")
    for own, spread in zip(data.series, scatter(found), strict=True):
        years = int(np.sum(own.fish > 0))
        if not own.group and years * spread**2 > chdtri(years, _SELDOM):
            text = f"{own.name} scatters {spread:.1f} times as much as its CVs allow, so the fit trusts it too much."
            remedy = None if own.absolute else set_to("Estimate the extra error", extra_error=True)
            yield warning(text, "S_MSY may change when that is allowed for.", remedy)


def _of_curve(found: Sample) -> Iterator[Message]:
    data, settings = found.density.data, found.settings
    spawners = np.median(found.passage[0][-1], axis=1)
    if (contrast := spawners.max() / spawners.min()) < 4:
        text = f"Contrast in escapement (the largest over the smallest) is {contrast:.1f}."
        yield warning(f"{text} A contrast under 4 usually gives a poor estimate of S_MSY.")
    if settings.maturity_trend and len(data.ages) == 1:
        yield note("With one age at return there is no trend in maturity to fit.")
    elif settings.maturity_trend and (rare := np.array(data.ages)[data.mean_ages < _RARE].tolist()):
        text = f"Age {listed(map(str, rare))} is too rare for its trend to be well estimated."
        yield warning(text, "Join it to its neighbor with “Pool ages up to” or “Pool ages from”.")
    if settings.curve == "beverton-holt" and not settings.s_max_guess:
        text = "Large values of the Beverton-Holt β all give much the same curve, so its uniform prior lowers S_MSY."
        yield warning(text, "Compare the Ricker curve, or give a “Prior median of 1 / β”.")
    if settings.productivity == "random-walk":
        yield note("Reference points are for the mean productivity of all broods, and not for today's.")
