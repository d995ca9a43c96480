"""Gaps in several indices, each filled by regression on another (Eggers and Clark 2006, step 3).

    index = a + b × donor

Lines are fitted once, by least squares with an intercept, over the years in which both indices came in with a value.
A gap takes the first donor in rank that has a value that year. The errors of a line are in `regression.model`.
"""

from collections.abc import Collection, Mapping

from analysis.numerics.regression import LineFit


def rank_donors(lines: Mapping[str, LineFit], preferred: str | None) -> list[str]:
    """The preferred donor, and then the others by falling R²."""
    # A line that slopes down says only that the two are unrelated.
    donors = [donor for donor, line in lines.items() if line.slope > 0 or donor == preferred]
    return sorted(donors, key=lambda donor: (donor != preferred, -lines[donor].r_squared))


def choose_donors(
    gaps: Collection[int], ranked: list[str], years: Mapping[str, Collection[int]]
) -> dict[int, str | None]:
    """The donor for each gap in order, given the years that each index has. None where no donor has the year."""
    chosen = {}
    for gap in sorted(gaps):
        chosen[gap] = next((donor for donor in ranked if gap in years[donor]), None)
    return chosen
