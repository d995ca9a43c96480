"""Many spawner-recruit curves at once, one for each posterior draw, with their reference points.

    Ricker          R = αS exp(−βS)
    Beverton-Holt   R = αS / (1 + βS)

A curve with α ≤ 1 has no sustainable yield, and its reference points are 0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.numerics.arrays import Array
from analysis.stock_recruit.curves import reference_points as points

CURVES = {"ricker": "Ricker", "beverton-holt": "Beverton-Holt"}
_FITS = {
    "constant": "Bayesian",
    "ar1": "Bayesian AR(1)",
    "random-walk": "Bayesian random-walk",
    "state-space": "state-space",
}


def model_name(shape: str, fit: str) -> str:
    """For a caption. `fit` is the productivity of a Bayesian curve, or “state-space”."""
    return f"the {_FITS[fit]} {CURVES[shape]} model"


def corrected(ln_alpha: Array, sigma: Array, phi: Array) -> Array:
    """ln α′, for residuals with the autocorrelation φ."""
    return points.corrected_productivity(ln_alpha, sigma**2 / (1 - phi**2))


def correction_note(applied: bool) -> str:
    return f"The lognormal correction was {'' if applied else 'not '}applied."


@dataclass(frozen=True)
class Curves:
    shape: str
    ln_alpha: Array
    beta: Array

    @cached_property
    def _surplus(self) -> Array:
        return np.clip(self.ln_alpha, 0, 50)

    def recruits(self, spawners: Array) -> Array:
        """`spawners` broadcasts against the draws, so a column of them gives a row for each."""
        ln_alpha = np.minimum(self.ln_alpha, 50)
        if self.shape == "ricker":
            return points.recruits(spawners, ln_alpha, self.beta)
        return spawners * np.exp(ln_alpha - np.log1p(self.beta * spawners))

    @cached_property
    def u_msy(self) -> Array:
        if self.shape == "ricker":
            return np.where(self._surplus > 0, points.harvest_rate_at_msy(self._surplus), 0)
        return -np.expm1(-self._surplus / 2)

    @cached_property
    def s_msy(self) -> Array:
        return (self.u_msy if self.shape == "ricker" else np.expm1(self._surplus / 2)) / self.beta

    @cached_property
    def msy(self) -> Array:
        return self.recruits(self.s_msy) - self.s_msy

    @property
    def s_eq(self) -> Array:
        if self.shape == "ricker":
            return np.nan_to_num(points.spawners_at_replacement(self._surplus, self.beta))
        return np.expm1(self._surplus) / self.beta

    @property
    def s_max(self) -> Array | None:
        return 1 / self.beta if self.shape == "ricker" else None

    @property
    def r_max(self) -> Array:
        return np.exp(np.minimum(self.ln_alpha, 50) - (self.shape == "ricker")) / self.beta

    @cached_property
    def s_gen(self) -> Array:
        """The escapement that gives S_MSY recruits."""
        alpha = np.exp(self._surplus)
        if self.shape == "ricker":
            # x = βS solves x = z exp(x). With z never over 0.17, four of Newton's steps reach the last digit.
            x = z = self.u_msy / alpha
            for _ in range(4):
                grown = z * np.exp(x)
                x = x + (grown - x) / (1 - grown)
            return x / self.beta
        return self.s_msy / (alpha - self.beta * self.s_msy)
