"""Models of one age's return. Each sees only the years before the one it forecasts, and gives NaN if it cannot."""

import numpy as np

from analysis.forecast.returns import Returns
from analysis.numerics.regression import fit_line

LEAST_SIBLING_PAIRS = 6


def recent_mean(known: Returns, age: int, years: int) -> float:
    """The mean return at this age over the last `years`, of which more than half must be known."""
    recent = known.at_age(age)[-years:]
    recent = recent[~np.isnan(recent)]
    return float(recent.mean()) if len(recent) > years / 2 else np.nan


def sibling(known: Returns, age: int) -> float:
    """The median from ln(return at this age) = a + b ln(the brood's return one year younger)."""
    if age - 1 not in known.ages or not len(known.fish):
        return np.nan
    younger, older = known.at_age(age - 1), known.at_age(age)
    pairs = (younger[:-1] > 0) & (older[1:] > 0)
    # Leaving out many broods with no fish at this age would bias the line upward.
    absent = (younger[:-1] > 0) & (older[1:] == 0)
    if not younger[-1] > 0 or pairs.sum() < max(LEAST_SIBLING_PAIRS, 4 * absent.sum()):
        return np.nan
    x, y = np.log(younger[:-1][pairs]), np.log(older[1:][pairs])
    return float(np.exp(fit_line(x, y).predict(np.log(younger[-1])))) if np.ptp(x) else np.nan
