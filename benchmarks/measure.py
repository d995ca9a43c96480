"""Timing, memory and printing for the benchmarks."""

import statistics
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import psutil


def seconds(work: Callable[[], object], repeats: int = 7) -> float:
    """The median of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource  # not on Windows

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def report(label: str, ours: float, *peers: tuple[str, float]) -> None:
    beside = "".join(f"; {name} {theirs * 1000:,.1f} ms, ratio {ours / theirs:.3g}" for name, theirs in peers)
    print(f"{label}: {ours * 1000:,.1f} ms{beside}", flush=True)


def r_list(values: Mapping[str, Any]) -> str:
    """Numbers, vectors and matrices as R source."""

    def text(value: Any) -> str:
        array = np.asarray(value, dtype=float)
        vector = f"c({', '.join(map(str, array.ravel()))})"
        return f"matrix({vector}, {len(array)}, byrow = TRUE)" if array.ndim == 2 else vector

    return f"list({', '.join(f'{name} = {text(value)}' for name, value in values.items())})"
