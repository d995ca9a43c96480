"""Reference points of the Ricker curve R = S exp(ln α − βS).

Each takes numbers or arrays, with ln α already corrected if it is to be, and gives NaN where ln α ≤ 0 or β ≤ 0:
such a stock has no sustainable yield, or no best escapement.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import wrightomega

from analysis.numerics.arrays import Array

LEAST_BROODS = 5
"""The fewest that a curve is fitted to."""


def corrected_productivity(ln_alpha: Array, variance: Array) -> Array:
    """ln α′ = ln α + σ²/2, which gives mean and not median recruits. σ² is the whole variance of ln(R/S)."""
    return ln_alpha + variance / 2


def recruits(spawners: ArrayLike, ln_alpha: ArrayLike, beta: ArrayLike) -> Array:
    return np.multiply(spawners, np.exp(np.subtract(ln_alpha, np.multiply(beta, spawners))))


def sustained_yield(spawners: ArrayLike, ln_alpha: ArrayLike, beta: ArrayLike) -> Array:
    return recruits(spawners, ln_alpha, beta) - np.asarray(spawners)


def spawners_at_msy(ln_alpha: ArrayLike, beta: ArrayLike) -> Array:
    """S_MSY in fish, the exact root of dR/dS = 1: (1 − W(e^(1 − ln α))) / β (Scheuerell 2016)."""
    ln_alpha, beta = _defined(ln_alpha, beta)
    return harvest_rate_at_msy(ln_alpha) / beta


def harvest_rate_at_msy(ln_alpha: Array) -> Array:
    """U_MSY = β S_MSY, for ln α above 0."""
    return 1 - wrightomega(1 - ln_alpha)


def hilborn_spawners_at_msy(ln_alpha: ArrayLike, beta: ArrayLike) -> Array:
    """S_MSY by Hilborn's (1985) approximation, (ln α / β)(0.5 − 0.07 ln α), which holds for ln α up to 3."""
    ln_alpha, beta = _defined(ln_alpha, beta)
    return ln_alpha / beta * (0.5 - 0.07 * ln_alpha)


def spawners_at_replacement(ln_alpha: ArrayLike, beta: ArrayLike) -> Array:
    """S_eq = ln α / β, where the unfished stock settles."""
    ln_alpha, beta = _defined(ln_alpha, beta)
    return ln_alpha / beta


def yield_range(ln_alpha: float, beta: float, s_msy: float, share: float) -> tuple[float, float]:
    """The two escapements whose yield is `share` of the yield at `s_msy`."""
    target = share * float(sustained_yield(s_msy, ln_alpha, beta))

    def excess(spawners: float) -> float:
        return float(sustained_yield(spawners, ln_alpha, beta)) - target

    return brentq(excess, 0, s_msy), brentq(excess, s_msy, ln_alpha / beta)


def _defined(ln_alpha: ArrayLike, beta: ArrayLike) -> tuple[Array, Array]:
    ln_alpha, beta = np.asarray(ln_alpha, dtype=float), np.asarray(beta, dtype=float)
    return ln_alpha, np.where((ln_alpha > 0) & (beta > 0), beta, np.nan)
