"""Field data with a known truth, for measuring how often intervals hold."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

import numpy as np
from scipy.special import ndtr

from analysis.core.kinds import KINDS
from analysis.core.table import Table


def table(kind: str, names: str, rows: Iterable[Iterable[Any]]) -> Table:
    columns = names.split()
    return Table.build(KINDS[kind].pick(*columns), (dict(zip(columns, row, strict=True)) for row in rows), KINDS[kind])


def day(year: int, offset: float) -> date:
    return date(year, 6, 20) + timedelta(int(offset))


def noise(rng: np.random.Generator, cv: float, size: Any = None) -> Any:
    """Lognormal, with mean 1."""
    variance = np.log1p(cv**2)
    return rng.lognormal(-variance / 2, np.sqrt(variance), size)


def daily_passage(rng: np.random.Generator, days: int = 62) -> np.ndarray:
    """A bell-shaped run whose peak moves by 3 days, with pulses that last a few days."""
    pulses = np.convolve(rng.normal(0, 0.25, days + 2), np.ones(3), "valid")
    return rng.poisson(
        rng.lognormal(9.4, 0.4) * np.diff(ndtr((np.arange(days + 1) - rng.normal(30, 3)) / 8)) * np.exp(pulses)
    )


def index_counts(rng: np.random.Generator, years: int = 20, sites: int = 5) -> np.ndarray:
    return np.outer(rng.lognormal(0, 0.6, years), rng.lognormal(6.5, 0.6, sites)) * noise(rng, 0.35, (years, sites))


def counts_table(counts: np.ndarray) -> Table:
    return table("counts", "year site count", ((2000 + y, f"Site {s}", n) for (y, s), n in np.ndenumerate(counts)))
