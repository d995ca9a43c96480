"""The fonts of printed figures, and the names that they have no letters for."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from analysis.core.figure import Figure
from analysis.core.messages import Message, warning
from analysis.core.words import listed
from analysis.reporting.panels import Panels

# All ship with matplotlib, so a figure looks the same on every machine. STIX is a Times design.
SERIF, SANS = ("STIXGeneral", "DejaVu Sans"), ("DejaVu Sans", "STIXGeneral")
"""A letter that the first lacks is taken from the second."""
_BEYOND_THE_USUAL = re.compile("[^\0-\u017f\u0391-\u03c9\u2010-\u2033\u2212]")


def missing_letters(figures: Iterable[Figure | Panels]) -> list[Message]:
    unusual = {text for figure in figures for text in _texts(figure) if _BEYOND_THE_USUAL.search(text)}
    lacking = {word for text in unusual for word in text.split() if not set(map(ord, word)) <= _known_letters()}
    text = f"The fonts of printed figures lack the letters of {listed(sorted(lacking), most=4)}, so boxes are printed."
    return [warning(text, "Rename it in Latin letters before you export.")] * bool(lacking)


def _texts(figure: Figure | Panels) -> Iterator[str]:
    if isinstance(figure, Panels):
        for stock, own in figure.figures:
            yield from (stock, *_texts(own))
    else:
        yield from (text for axis in (figure.x, figure.y) for text in (axis.label, *axis.names))
        yield from figure.legend


@cache
def _known_letters() -> set[int]:
    from matplotlib import font_manager  # slow to load, and wanted only for an unusual name

    return {code for name in SERIF for code in font_manager.get_font(font_manager.findfont(name)).get_charmap()}
