"""Pearson's chi-square test of a table of counts, with no continuity correction."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import chdtrc

_SIMULATIONS = 10_000


class ChiSquare(NamedTuple):
    statistic: float
    df: int
    p_value: float
    small_cells: int
    """Cells with an expected count under 5, which make the p-value doubtful."""


def chi_square(counts: ArrayLike) -> ChiSquare | None:
    """Empty rows and columns are left out. None if fewer than two of either remain."""
    table = _occupied(counts)
    if min(table.shape) < 2:
        return None
    statistic, df = float(pearson(table)), (table.shape[0] - 1) * (table.shape[1] - 1)
    return ChiSquare(statistic, df, float(chdtrc(df, statistic)), int((_expected(table) < 5).sum()))


def pearson(tables: NDArray[np.float64]) -> NDArray[np.float64]:
    """The statistic of each table in a stack."""
    expected = _expected(tables)
    return ((tables - expected) ** 2 / np.where(expected > 0, expected, 1)).sum(axis=(-2, -1))


def simulated_p_value(counts: ArrayLike, rng: np.random.Generator) -> float:
    """For a table of two rows: the share of random tables with the same margins that are as extreme."""
    table = np.round(_occupied(counts))
    sizes = table.sum(axis=0).astype(np.int64)
    first = rng.multivariate_hypergeometric(sizes, int(table[0].sum()), _SIMULATIONS)
    simulated = pearson(np.stack([first, sizes - first], axis=1).astype(float))
    return float((np.sum(simulated >= pearson(table) * (1 - 1e-9)) + 1) / (_SIMULATIONS + 1))


def _occupied(counts: ArrayLike) -> NDArray[np.float64]:
    table = np.asarray(counts, dtype=float)
    return table[table.sum(axis=1) > 0][:, table.sum(axis=0) > 0]


def _expected(tables: NDArray[np.float64]) -> NDArray[np.float64]:
    rows, columns = tables.sum(axis=-1, keepdims=True), tables.sum(axis=-2, keepdims=True)
    return rows * columns / tables.sum(axis=(-2, -1), keepdims=True)
