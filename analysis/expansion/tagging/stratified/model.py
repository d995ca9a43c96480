"""Darroch's stratified estimator by maximum likelihood.

With s release strata and t ≥ s recovery strata, every count is Poisson: recaptures m[i, j] with mean θ[i, j], marks
never seen again with mean ψ[i], and the unmarked catch u[j] with mean Σᵢ θ[i, j] β[i]. Here β = (1 − p)/p, for p the
chance of being marked in stratum i, so that β ≥ 0 keeps p in range. Then N = Σᵢ (Σⱼ θ[i, j] + ψ[i])(1 + β[i]).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize, nnls
from scipy.special import xlogy

from analysis.numerics.arrays import Array

_ON_BOUND = 1e-6


@dataclass(frozen=True)
class DarrochFit:
    by_stratum: Array
    probabilities: Array
    """Of capture in the event whose strata are the rows."""
    other_probabilities: Array
    """In the other event, by column. NaN unless the matrix is square, because only then are they identified."""
    se: float
    """NaN if the strata cannot be told apart."""
    deviance: float
    converged: bool

    @property
    def abundance(self) -> float:
        return float(self.by_stratum.sum())


def fit_darroch(recaptures: Array, never_seen: Array, unmarked: Array) -> DarrochFit:
    """`recaptures` must have full row rank."""
    s, t = recaptures.shape
    odds = np.maximum(nnls(recaptures.T, unmarked)[0], 0.01 * unmarked.sum() / recaptures.sum())
    # Each parameter in units of its rough standard error, without which the search crawls.
    scale = np.append(np.sqrt(recaptures + 1), (odds + 1) / np.sqrt(recaptures.sum(axis=1)))
    observed = np.append(recaptures, unmarked)

    def objective(scaled: Array) -> tuple[float, Array]:
        theta, beta = (scaled * scale)[: s * t].reshape(s, t), (scaled * scale)[s * t :]
        means = np.maximum(np.append(theta, beta @ theta), 1e-12)
        slopes = 1 - observed / means
        gradient = np.append(slopes[: s * t].reshape(s, t) + np.outer(beta, slopes[s * t :]), theta @ slopes[s * t :])
        return float(np.sum(means - observed + xlogy(observed, observed / means))), gradient * scale

    floor = np.append(np.where(recaptures > 0, 1e-9, 0), np.zeros(s))
    start = np.append(np.maximum(recaptures, 0.01), odds) / scale
    options = {"maxiter": 5000, "maxfun": 20_000, "ftol": 1e-15, "gtol": 1e-8, "maxcor": 30}
    found = minimize(
        objective, start, jac=True, method="L-BFGS-B", bounds=[(low, None) for low in floor], options=options
    )  # type: ignore[call-overload]
    theta, beta = (found.x * scale)[: s * t].reshape(s, t), (found.x * scale)[s * t :]
    free = found.x > _ON_BOUND
    by_stratum = (theta.sum(axis=1) + never_seen) * (1 + beta)
    variance = _variance(theta, beta, never_seen, free) - by_stratum.sum()  # less the Poisson variance of N itself
    converged = bool(np.abs(found.jac[free]).max(initial=0) < 1e-3)
    other = np.full(t, np.nan)
    if s == t and np.linalg.matrix_rank(theta) == s:
        other = 1 / (1 + nnls(theta, never_seen)[0])
    return DarrochFit(
        by_stratum, 1 / (1 + beta), other, float(np.sqrt(np.maximum(variance, 0))), 2 * float(found.fun), converged
    )


def _variance(theta: Array, beta: Array, never_seen: Array, free: NDArray[np.bool_]) -> float:
    """Of N, by the delta method with Fisher's information for the parameters that are not on a bound."""
    s, t = theta.shape
    means = np.append(theta, beta @ theta)
    jacobian = np.block([[np.eye(s * t), np.zeros((s * t, s))], [np.kron(beta, np.eye(t)), theta.T]])
    used = jacobian[means > _ON_BOUND][:, free]
    gradient = np.append(np.repeat(1 + beta, t), theta.sum(axis=1) + never_seen)[free]
    try:
        fitted = gradient @ np.linalg.solve(used.T @ (used / means[means > _ON_BOUND, np.newaxis]), gradient)
    except np.linalg.LinAlgError:
        return np.nan
    return float(fitted + never_seen @ (1 + beta) ** 2)
