"""Escapement and total run of stocks that share fisheries (Clark 2001, steps 5 and 6).

    escapement = inriver run − catch above the count
    total run  = inriver run + catch below the count

A mixed catch below the count is split in proportion to the inriver runs. One above it is split the same way,
or by fixed shares. Anything that needs an unknown number stays unknown, as NaN.

Arrays hold a value for each year, or for each replicate of one year.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array

Stock = str | None


class Catch(NamedTuple):
    """One fishery's catch of these stocks."""

    fish: Array
    above: float
    """The share of it that is taken above the count."""
    stock: Stock
    """None if it is mixed."""


class Allocation(NamedTuple):
    """One stock's fish."""

    inriver: Array
    share: Array
    """Of all the inriver runs."""
    above: Array
    below: Array

    @property
    def escapement(self) -> Array:
        return self.inriver - self.above

    @property
    def harvest(self) -> Array:
        return self.above + self.below

    @property
    def run(self) -> Array:
        return self.inriver + self.below

    @property
    def exploitation(self) -> Array:
        return self.harvest / np.where(self.run != 0, self.run, np.nan)


def share_out(
    inriver: Mapping[Stock, Array],
    catches: Sequence[Catch],
    fixed: Mapping[Stock, float],
    share_of_nothing: float = np.nan,
) -> dict[Stock, Allocation]:
    """`fixed` shares split a mixed catch above the count. `share_of_nothing` stands in where the runs add to zero."""
    together = np.sum(list(inriver.values()), axis=0)
    mixed_above, mixed_below = _above_and_below([catch for catch in catches if not catch.stock], together.shape)
    found = {}
    for stock, run in inriver.items():
        if len(inriver) == 1:
            share = np.ones(run.shape)
        else:
            share = np.divide(run, together, out=np.full(run.shape, share_of_nothing), where=together != 0)
        above, below = _above_and_below([catch for catch in catches if stock and catch.stock == stock], run.shape)
        above += part_of(mixed_above, fixed.get(stock, share))
        below += part_of(mixed_below, share)
        found[stock] = Allocation(run, share, above, below)
    return found


def part_of(fish: Array, share: Array | float) -> Array:
    """None of an unknown catch is still no fish, and so is an unknown share of no catch."""
    part = fish * share
    return np.where((fish == 0) | (share == 0), 0.0, part) if np.isnan(part).any() else part


def _above_and_below(catches: Sequence[Catch], shape: tuple[int, ...]) -> tuple[Array, Array]:
    above, below = np.zeros(shape), np.zeros(shape)
    for catch in catches:
        if catch.above > 0:
            above += catch.fish * catch.above
        if catch.above < 1:
            below += catch.fish * (1 - catch.above)
    return above, below
