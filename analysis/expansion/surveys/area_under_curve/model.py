"""Escapement from the area under a season's survey counts.

    fish-days  = Σ (t[i+1] − t[i]) (c[i] + c[i+1]) / 2
    tails      = (first count + last count) × stream life / 2
    escapement = (fish-days + tails) / (stream life × observer efficiency)

The variance is by the delta method, from whichever errors are given.
"""

import math
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array


class Area(NamedTuple):
    fish_days: float
    tails: float
    """In fish-days, and zero if they are not added."""
    days_per_fish: float
    """Stream life × observer efficiency."""
    counts_norm: float
    """The root sum of squares of each survey's fish-days, on which independent errors of counting act."""
    in_tails: float
    """The tails' share of the whole, whether or not they are added."""

    @property
    def escapement(self) -> float:
        return (self.fish_days + self.tails) / self.days_per_fish


def integrate(days: Array, counts: Array, stream_life: float, efficiency: float, add_tails: bool) -> Area:
    """For two or more surveys, in order of date."""
    gaps = np.diff(days)
    stands_for = (np.append(gaps, 0) + np.append(0, gaps)) / 2
    tail_days = np.zeros(len(counts))
    if add_tails:
        tail_days[[0, -1]] = stream_life / 2
    fish_days, full_tails = float(stands_for @ counts), float(counts[[0, -1]].sum() * stream_life / 2)
    return Area(
        fish_days,
        float(tail_days @ counts),
        stream_life * efficiency,
        float(np.linalg.norm((stands_for + tail_days) * counts)),
        full_tails / (fish_days + full_tails or 1),
    )


class Exposure(NamedTuple):
    """The fish of the estimate on which each relative error acts."""

    stream_life: float
    efficiency: float
    counts: float
    tails: float

    @classmethod
    def of(cls, area: Area) -> "Exposure":
        """Stream life cancels out of the tails, so its error acts on the trapezoids alone."""
        divisor = area.days_per_fish
        return cls(area.fish_days / divisor, area.escapement, area.counts_norm / divisor, area.tails / divisor)


class Term(NamedTuple):
    """One cause of error in a season's estimate."""

    cv: float | None
    size: float
    """The fish that it acts on."""
    shared_by: Hashable = None
    """The same for all the seasons that use one value."""


def standard_error(terms: Iterable[Term]) -> float | None:
    """None if no term has a CV."""
    errors = [term.cv * term.size for term in terms if term.cv is not None]
    return math.hypot(*errors) if errors else None


def effect_of(term: Term, factors: Array, escapement: float) -> Array:
    """What the escapement is multiplied by when the fish of one term are multiplied by `factors`."""
    return 1 + term.size / escapement * (factors - 1)
