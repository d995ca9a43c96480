"""Benchmarks of speed, memory and statistical performance."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as main.py does
