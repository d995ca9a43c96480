"""Replicates of a year's age composition, from the samples behind it."""

import numpy as np

from analysis.core.table import Row
from analysis.numerics.arrays import Array
from analysis.salmon.ages import ages_in
from analysis.uncertainty.errors import Errors


def redraw_ages(errors: Errors, row: Row, by_part: bool) -> dict[str, Array]:
    """Proportions by age. `by_part` is for a run whose escapement and harvest were sampled apart."""
    ages = [age for age in ages_in(row.table) if row[age] is not None]
    shares, first = np.array([row[age] for age in ages]), row.cell(ages[0])
    main, samples = shares.max(), [Row(cell.table, cell.row) for cell in first.parents]
    if first.origin and first.origin.how == "estimated":
        source = errors.source("Years with no age sample", "Scatter of the sampled years", fill=True)
        sampled = np.array([[cell.value for cell in row.cell(age).parents] for age in ages]).T
        source.cvs[row.table.serial, row["year"]] = float(sampled[:, shares.argmax()].std() / main)
        drawn = shares + errors.scale(source) * (errors.stream(source).choice(sampled, errors.size) - shares)
    elif by_part:
        cells = [samples[0].cell(age).parents for age in ages]
        parts = {fish.name: (fish, share) for own in cells for fish, share in zip(own[::2], own[1::2], strict=True)}
        drawn = np.zeros((errors.size, len(ages)))
        for fish, share in parts.values():
            for age, own in redraw_ages(errors, Row(share.table, share.row), False).items():
                drawn[:, ages.index(age)] += fish.value * own
    elif size := _effective_size(samples):
        source = errors.source("Age samples", "The number of fish aged")
        source.cvs[row.table.serial, row["year"]] = float(np.sqrt((1 - main) / main / (size + 1)))
        weight = size / errors.scale(source) ** 2 if errors.scale(source) > 1e-6 else 0
        drawn = np.tile(shares, (errors.size, 1))
        drawn = errors.stream(source).dirichlet(shares * weight, errors.size) if weight else drawn
    else:
        source = errors.source("Ages with no sample size", "")
        keys = ((row.table.serial, row["year"], age) for age in ages)
        drawn = shares * np.array([errors.factor(source, key, None) for key in keys]).T
    return dict(zip(ages, (drawn / drawn.sum(axis=1, keepdims=True)).T, strict=True))


def _effective_size(samples: list[Row]) -> float:
    """Of the samples as they were pooled: by fish aged where all give it, and otherwise evenly. 0 if unknown."""
    aged = [row["sample_size"] for row in samples]
    sizes = [row["effective_sample_size"] or row["sample_size"] for row in samples]
    if not all(sizes):
        return 0
    weights = np.array(aged if all(aged) else [1] * len(aged), dtype=float)
    return float(weights.sum() ** 2 / (weights**2 / sizes).sum())
