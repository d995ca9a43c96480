"""Comparing marked (M), examined (C) and recaptured (R) fish, and what follows (Schaberg et al. 2012, step 3).

A sample is an array of fish in each class: each sex, or each distinct length in order.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, kolmogorov

from analysis.numerics.arrays import Array
from analysis.numerics.contingency import pearson

_SLICE = 500


def statistic(trait: str, samples: Array, other: Array) -> Array:
    """Each of `samples` against `other`: Kolmogorov-Smirnov's D for length, and χ² for sex."""
    if trait == "sex":
        return pearson(np.stack([samples, np.broadcast_to(other, samples.shape)], axis=-2))
    cumulative = samples.cumsum(axis=-1)
    return np.abs(cumulative / cumulative[..., -1:] - other.cumsum() / other.sum()).max(axis=-1)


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
            yield (
                sum(rng.multinomial(n, sample / sample.sum(), count) for sample, n in zip(samples, sizes, strict=True))
                * 1.0
            )  # type: ignore[misc]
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


def explain(decision: Decision, trait: str) -> str:
    advice = {
        "I": f"Neither event selected by {trait}. Pool for abundance, and use both events for composition.",
        "II": f"The second event selected by {trait}. Pool for abundance, and take composition from the marking event.",
        "III": (
            f"The marking event selected by {trait}. Pool for abundance, and take composition from the second event."
        ),
        "IV": f"Both events selected by {trait}. Stratify by {trait}, estimate each stratum, and add them.",
        "undecided": (
            f"Marked and examined fish differ in {trait}, but the samples are too small to say which event selected. "
            "Compare pooled and stratified estimates."
        ),
    }
    caveats = {
        "A": " Marked and examined fish differ, but by too little to matter.",
        "B": " The evidence is weak, and Case I is arguable.",
        "C": " The evidence is weak, and Case I is arguable.",
        "D": " The evidence is weak, and the other cases are arguable.",
        "not in table": " Marked and examined fish do not differ, which the usual table of cases does not cover.",
    }
    return advice[decision.case] + caveats.get(decision.route, "")
