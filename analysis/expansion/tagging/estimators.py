"""Abundance from M marked fish, C examined and R recaptured. Each takes numbers or arrays."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def chapman(marked: Any, examined: Any, recaptured: Any) -> Any:
    return (marked + 1) * (examined + 1) / (recaptured + 1) - 1


def chapman_variance(marked: float, examined: float, recaptured: float) -> float:
    unseen = (marked - recaptured) * (examined - recaptured)
    return (marked + 1) * (examined + 1) * unseen / ((recaptured + 1) ** 2 * (recaptured + 2))


def petersen(marked: Any, examined: Any, recaptured: Any) -> Any:
    return marked * examined / recaptured


def petersen_variance(marked: float, examined: float, recaptured: float) -> float:
    return marked * examined * (marked - recaptured) * (examined - recaptured) / recaptured**3


def minus_one(marked: Any, examined: Any, recaptured: Any) -> Any:
    """The form that Eggers and Clark (2006) used."""
    return (marked - 1) * (examined - 1) / np.maximum(recaptured - 1, 0)


def bootstrap(
    estimator: Callable[[Any, Any, Any], Any],
    marked: float,
    examined: float,
    recaptured: float,
    deployed: float | None,
    draws: int,
    rng: np.random.Generator,
) -> NDArray[np.float64]:
    """M* ~ Binomial(T, M/T), or M where the T tags deployed are unknown; R* ~ Binomial(M*, R/M); C is fixed.

    A draw with too few recaptures for the estimator is infinite.
    """
    marks = rng.binomial(round(deployed), marked / deployed, draws) if deployed else np.full(draws, round(marked))
    with np.errstate(divide="ignore", invalid="ignore"):
        found = estimator(marks, examined, rng.binomial(marks, recaptured / marked).astype(float))
    return np.where(np.isnan(found), np.inf, found)


def stratified_proportion(
    abundance: Sequence[float],
    variance: Sequence[float],
    proportion: Sequence[float],
    proportion_variance: Sequence[float],
) -> tuple[float, float]:
    """p = Σ Nᵢpᵢ / N, with variance Σ(Nᵢ² var(pᵢ) + (pᵢ − p)² var(Nᵢ)) / N²."""
    n, p = np.array(abundance), np.array(proportion)
    overall = float(n @ p / n.sum())
    return overall, float((n**2 @ proportion_variance + (p - overall) ** 2 @ variance) / n.sum() ** 2)
