"""Comparing marked (M), examined (C) and recaptured (R) fish, and what follows (Schaberg et al. 2012, step 3).

A sample is an array of fish in each class: each sex, or each distinct length in order.

    D = max |F₁ − F₂|, for cumulative shares F, with p from Kolmogorov's distribution at D √(n₁n₂ / (n₁ + n₂))

Sex is tested by Pearson's χ² on 1 df. Where sites are weighted, p is that of the mean statistic over the resamples.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, kolmogorov

from analysis.numerics.arrays import Array
from analysis.numerics.contingency import pearson

_SLICE = 500


@dataclass(frozen=True)
class Samples:
    year: int
    trait: str
    classes: Array
    marked: Array
    recaptured: Array
    examined: dict[str | None, Array]
    """By site."""


def cumulative_shares(samples: Array) -> Array:
    cumulative = samples.cumsum(axis=-1)
    return cumulative / cumulative[..., -1:]


def statistic(trait: str, samples: Array, other: Array) -> Array:
    """Each of `samples` against `other`: Kolmogorov-Smirnov's D for length, and χ² for sex."""
    if trait == "sex":
        return pearson(np.stack([samples, np.broadcast_to(other, samples.shape)], axis=-2))
    return np.abs(cumulative_shares(samples) - cumulative_shares(other)).max(axis=-1)


def p_value(trait: str, value: float, size: float, other_size: float) -> float:
    if trait == "sex":
        return float(chdtrc(1, value))
    return float(kolmogorov(value * np.sqrt(size * other_size / (size + other_size))))


def draw_sizes(samples: Sequence[Array], passage: Sequence[float]) -> list[int]:
    """Fish to draw from each site to be in proportion to passage, as many as the thinnest sample allows."""
    fraction = min(sample.sum() / fish for sample, fish in zip(samples, passage, strict=True))
    return [round(fraction * fish) for fish in passage]


def weighted_draws(
    samples: Sequence[Array], sizes: Sequence[int], draws: int, rng: np.random.Generator
) -> Iterator[Array]:
    """Slices of resampled, pooled samples, one to a row."""
    classes = len(samples[0])
    fish = [np.repeat(np.arange(classes), np.round(sample).astype(int)) for sample in samples]
    for start in range(0, draws, _SLICE):
        count = min(_SLICE, draws - start)
        if classes == 2:
            by_site = [rng.multinomial(n, own / own.sum(), count) for own, n in zip(samples, sizes, strict=True)]
            yield np.sum(by_site, axis=0, dtype=float)
            continue
        drawn = np.hstack(
            [own[rng.integers(len(own), size=(count, size))] for own, size in zip(fish, sizes, strict=True)]
        )
        drawn += classes * np.arange(count)[:, np.newaxis]
        yield np.bincount(drawn.ravel(), minlength=count * classes).reshape(count, classes).astype(float)


class Decision(NamedTuple):
    case: str
    route: str
    """“table”, one of the rules A to D, “not in table”, or “analyst”."""


def decide(
    p_mr: float, p_cr: float, p_mc: float, marked: float, examined: float, recaptured: float, alpha: float = 0.05
) -> Decision:
    """M against R tests the second event, and C against R the first."""
    second, first, differ = p_mr < alpha, p_cr < alpha, p_mc < alpha
    if second and first:
        return Decision("IV", "table")
    if second or first:
        return Decision("II" if second else "III", "table" if differ else "not in table")
    if not differ:
        return Decision("I", "table")
    small_mr, small_cr = (recaptured < 30 or size < 100 for size in (marked, examined))
    weak_mr, weak_cr = small_mr and p_mr <= 0.2, small_cr and p_cr <= 0.2
    if not (small_mr or small_cr):
        return Decision("I", "A")
    if weak_mr and weak_cr:
        return Decision("IV", "D")
    if weak_mr and (not small_cr or p_cr >= 0.3):
        return Decision("II", "B")
    if weak_cr and (not small_mr or p_mr >= 0.3):
        return Decision("III", "C")
    return Decision("undecided", "analyst")


@dataclass(frozen=True)
class Comparison:
    samples: Samples
    examined: Array
    """Over all sites, as they were weighted."""
    sizes: dict[str, float]
    """By “m”, “c” and “r”."""
    statistics: dict[str, float]
    """By “mr”, “cr” and “mc”, as are the p-values."""
    p_values: dict[str, float]
    decision: Decision


def compare(
    samples: Samples,
    passage: Sequence[float] | None,
    alpha: float,
    draws: int,
    rng: np.random.Generator,
    report: Callable[[float], object],
) -> Comparison:
    """The three tests and their case. With `passage` the sites are weighted, and `report` is given the share done."""
    trait, sites = samples.trait, list(samples.examined.values())
    others = {"cr": samples.recaptured, "mc": samples.marked}
    if passage:
        sizes = draw_sizes(sites, passage)
        examined = np.sum([site * size / site.sum() for site, size in zip(sites, sizes, strict=True)], axis=0)
        values, done = dict.fromkeys(others, 0.0), 0
        for drawn in weighted_draws(sites, sizes, draws, rng):
            for pair, other in others.items():
                values[pair] += statistic(trait, drawn, other).sum() / draws
            done += len(drawn)
            report(done / draws)
    else:
        examined = np.sum(sites, axis=0)
        values = {pair: float(statistic(trait, examined, other)) for pair, other in others.items()}
    values["mr"] = float(statistic(trait, samples.marked, samples.recaptured))
    n = {"m": samples.marked.sum(), "c": examined.sum(), "r": samples.recaptured.sum()}
    p = {pair: p_value(trait, value, n[pair[0]], n[pair[1]]) for pair, value in values.items()}
    return Comparison(samples, examined, n, values, p, decide(p["mr"], p["cr"], p["mc"], n["m"], n["c"], n["r"], alpha))
