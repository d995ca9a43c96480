"""How a report tells of one analysis: what was done, and what was found. Its reader has never seen the program."""

from collections.abc import Sequence
from typing import NamedTuple

from analysis.core.units import fish, three_digits

S_MSY = "the escapement that gives the maximum sustained yield (S_MSY)"
"""A report spells it out only the first time."""


class Citation(NamedTuple):
    authors: str
    """As they are named in a sentence."""
    year: int
    reference: str

    def __str__(self) -> str:
        """For use in parentheses."""
        return f"{self.authors} {self.year}"


class Equation(NamedTuple):
    latex: str
    """With its closing comma or period, since it is part of a sentence."""


class Finding(NamedTuple):
    text: str
    """One or more sentences. Each number in them is in the result's JSON, to the digits that are printed."""
    tables: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()
    """By their names in the result. The default report prints just those that are cited, and adds their numbers."""
    public: bool = True
    """Whether an announcement may repeat it."""


class Telling(NamedTuple):
    methods: Sequence[str | Equation]
    """Paragraphs and equations. Stocks that were analyzed alike share one account, so it names no stock."""
    findings: Sequence[Finding]
    """The first is the answer, which an abstract may repeat."""
    citations: Sequence[Citation] = ()
    """Each work that the methods name."""
    in_brief: str = ""
    """The method in a sentence or two, for an announcement, or for a fit that is only compared."""


def about(number: float | None) -> str:
    """An estimate of fish, to three digits, since more would claim a precision that it lacks."""
    return fish(three_digits(number))


def with_interval(estimate: float | None, lower: float | None, upper: float | None, level: float) -> str:
    """`12,800 (90% interval 10,800–15,200)`. A limit that the data cannot set is said to be so."""
    if lower is None and upper is None:
        return about(estimate)
    if lower is None or upper is None:
        known, unknown = ("upper", "lower") if lower is None else ("lower", "upper")
        return f"{about(estimate)} ({known} {level:.0%} limit {about(upper or lower)}; {unknown} limit not determined)"
    return f"{about(estimate)} ({level:.0%} interval {about(lower)}–{about(upper)})"


def chance(probability: float) -> str:
    """Nothing is certain."""
    return "over 99%" if probability > 0.99 else "under 1%" if probability < 0.01 else f"{probability:.0%}"
