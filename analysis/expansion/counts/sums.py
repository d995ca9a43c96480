"""The error of a sum or difference of independent estimates."""

import math
from collections.abc import Iterable


def combined_se(errors: Iterable[float | None]) -> float | None:
    """√Σ SE². A part with no SE is taken as exact, and if none has one, neither has the whole."""
    known = [se for se in errors if se is not None]
    return math.hypot(*known) if known else None
