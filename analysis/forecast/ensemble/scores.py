"""Measures of forecast error, where e = forecast − actual."""

import numpy as np

from analysis.numerics.arrays import Array


def scores(forecast: Array, actual: Array, yearly_change: float = np.nan) -> dict[str, float]:
    """A year with no fish has no percentage error, and is left out of the log error, MAPE, MPE and MSA."""
    error, some = forecast - actual, actual > 0

    def mean(values: Array) -> float:
        return float(values.sum()) / len(values) if len(values) else np.nan

    relative, mae = error[some] / actual[some], mean(np.abs(error))
    log_error = mean(np.abs(np.log1p(relative))) if (relative > -1).all() else np.nan
    return {
        "log_error": log_error,
        "mape": mean(np.abs(relative)),
        "msa": np.expm1(log_error),
        "maape": mean(np.arctan2(np.abs(error), actual)),
        "mase": mae / (yearly_change or np.nan),
        "mpe": mean(relative),
        "mean_error": mean(error),
        "mae": mae,
        "rmse": mean(error**2) ** 0.5,
    }
