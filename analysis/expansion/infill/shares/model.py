"""A group's index from whichever of its areas were counted (Eggers and Clark 2006, step 2).

    index = Σ counts of the areas counted / Σ their shares

Shares come from the years in which every area was counted.
"""

from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array
from analysis.numerics.regression import correlation

LEAST_COMPLETE_YEARS = 3


def area_shares(complete: Array, rule: str) -> Array:
    """Each column's share of the row totals, which are all above zero."""
    totals = complete.sum(axis=1)
    weights = {"mean-of-ratios": 1 / totals, "ratio-of-sums": np.ones(len(totals)), "regression": totals}[rule]
    return weights @ complete / (weights @ totals)


def expand(counted: float, share: float) -> float:
    return counted / share


def left_out_misses(complete: Array, columns: list[int], rule: str) -> Array:
    """The total over what these columns predict, less one, for each complete year left out in turn."""
    shares = np.empty(len(complete))
    for year in range(len(complete)):
        shares[year] = area_shares(np.delete(complete, year, 0), rule)[columns].sum()
    predicted = complete[:, columns].sum(axis=1) / np.where(shares > 0, shares, np.nan)
    return complete.sum(axis=1) / np.where(predicted > 0, predicted, np.nan) - 1


class Performance(NamedTuple):
    """How well some of the areas predict the total in complete years."""

    misses: Array
    correlation: float
    left_out_error: float
    cv: float


def performance(complete: Array, columns: list[int], rule: str) -> Performance:
    part, misses = complete[:, columns].sum(axis=1), left_out_misses(complete, columns, rule)
    # Areas with no fish predict none, which misses the whole total.
    errors = np.where(part > 0, np.abs(1 / (1 + misses) - 1), 1)
    cv = float(np.sqrt(np.mean(misses**2)))
    return Performance(misses, correlation(part, complete.sum(axis=1)), float(errors.mean()), cv)


def error_parts(cv: float, misses: Array) -> tuple[float, Array]:
    """The CV of an index in independent parts: its own year's, and each complete year's pull on the shares."""
    n = len(misses)
    return cv * (n / (n + 1)) ** 0.5, misses / (n * (n + 1)) ** 0.5
