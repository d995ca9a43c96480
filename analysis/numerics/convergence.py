"""Rank-normalised split R-hat and bulk effective sample size (Vehtari et al. 2021). Draws are (draw, chain)."""

import numpy as np
from scipy.special import ndtri

from analysis.numerics.arrays import Array


def r_hat(draws: Array) -> float:
    """The worse of the bulk's and the tails'."""
    halves = _split(draws)
    return max(_plain_r_hat(_normal_scores(part)) for part in (halves, np.abs(halves - np.median(halves))))


def bulk_ess(draws: Array) -> float:
    scores = _normal_scores(_split(draws))
    n = len(scores)
    spectrum = np.fft.rfft(scores - scores.mean(axis=0), 2 * n, axis=0)
    covariance = np.fft.irfft(np.mean(np.abs(spectrum) ** 2, axis=1))[:n] / n
    total = covariance[0] + scores.mean(axis=0).var(ddof=1)
    if not total:
        return 0.0
    rho = 1 - (covariance[0] * n / (n - 1) - covariance) / total
    rho[0] = 1
    # Geyer's rule: sums of neighbouring lags are positive and falling, and are noise once they are not.
    pairs = rho[: (n - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    kept = int(np.argmax(np.append(pairs[:-1], 0) <= 0))
    time = 2 * np.minimum.accumulate(pairs[:kept]).sum() - 1 + max(rho[2 * kept], 0)
    return float(scores.size / max(time, 1 / np.log10(scores.size)))


def _split(draws: Array) -> Array:
    half = len(draws) // 2
    return np.hstack([draws[:half], draws[-half:]])


def _normal_scores(draws: Array) -> Array:
    _, which, repeats = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = repeats.cumsum() - (repeats - 1) / 2  # a rejected move repeats a draw, and ties share their ranks
    return ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))[which].reshape(draws.shape)


def _plain_r_hat(draws: Array) -> float:
    n, within = len(draws), draws.var(axis=0, ddof=1).mean()
    return float(np.sqrt((n - 1) / n + draws.mean(axis=0).var(ddof=1) / within)) if within > 1e-12 else 99.0
