"""Where to put the names of points so that none covers another, on screen and in print alike."""

import numpy as np
from numpy.typing import NDArray

Places = NDArray[np.float64]
"""A row of x and y for each thing, in a unit of length such as pixels or inches."""
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_REACHES = np.where(np.abs(_SIDES).sum(axis=1, keepdims=True) == 2, 0.7, 1.05)


def place_labels(
    anchors: Places,
    sizes: Places,
    markers: Places,
    lines: Places,
    radius: float,
    frame: tuple[float, float],
    only_clear: bool = False,
) -> dict[int, tuple[float, float]]:
    """The center of each label that has room beside its anchor, by its position among the anchors.

    Earlier anchors choose first. No label leaves the frame, or covers a label or one of the `markers`, which have this
    `radius`. Of the sides that are free it takes the one least easily mistaken for another point's, and clear of
    `lines`, which are points along the curves. In print nothing can be zoomed, so with `only_clear` a label that would
    cross a line or touch another point is left out."""
    centers, halves = markers, np.full(markers.shape, 0.8 * radius)
    placed = {}
    for index in np.flatnonzero(((anchors >= 0) & (anchors <= frame)).all(axis=1)).tolist():
        half = sizes[index] / 2
        options = anchors[index] + _SIDES * (half + radius * _REACHES)
        inside = ((options >= half) & (options <= frame - half)).all(axis=1)
        free = inside & ~_touching(options, half + halves, centers).any(axis=1)
        if only_clear:
            others = markers[np.abs(markers - anchors[index]).max(axis=1) > radius / 10]
            free &= ~_touching(options, half, lines).any(axis=1)
            free &= ~_touching(options, half + 1.3 * radius, others).any(axis=1)
        if free.any():
            neighbors = _touching(options, half + 2 * radius, markers).sum(axis=1)
            crossed = np.sqrt(_touching(options, half, lines).sum(axis=1))
            x, y = options[np.argmin(np.where(free, neighbors + 3 * crossed, np.inf))].tolist()
            placed[index] = x, y
            centers, halves = np.vstack([centers, (x, y)]), np.vstack([halves, half])
    return placed


def _touching(options: Places, reach: Places, others: Places) -> NDArray[np.bool_]:
    across, up = (np.abs(options[:, [axis]] - others[:, axis]) < reach[..., axis] for axis in (0, 1))
    return np.asarray(across & up)
