import io
import itertools
from contextlib import closing

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from analysis.catalogue import examples
from analysis.core.figure import Axis, Band, Bars, Figure, Line
from analysis.core.progress import Progress
from analysis.reporting import drawing_pool
from analysis.reporting.drawing_pool import DrawingPool
from analysis.reporting.print_figure import draw, render, styled
from analysis.study.report_plan import Style
from tests.helpers import results_of


def plain(*layers):
    return Figure("Plain", "", Axis("Spawners"), Axis("Recruits"), layers)


def pixels(figure):
    return np.asarray(Image.open(io.BytesIO(render(figure, ["png"])["png"])))


@pytest.mark.parametrize("name", examples())
def test_no_label_of_an_example_is_clipped_or_overlaps_another(name):
    for result in results_of(name).values():
        for figure in result.figures.values():
            with styled(Style()):
                canvas = draw(figure)
                renderer = FigureCanvasAgg(canvas).get_renderer()
                boxes = [(t.get_text(), t.get_window_extent(renderer)) for t in canvas.texts if t.get_text()]
            for text, box in boxes:
                assert canvas.bbox.contains(*box.min) and canvas.bbox.contains(*box.max), (figure.caption, text)
            for (one, box), (other, next_box) in itertools.combinations(boxes, 2):
                assert not box.padded(-3).overlaps(next_box), (figure.caption, one, other)


def test_bars_are_drawn_to_scale():
    dark = (np.abs(pixels(plain(Bars([1, 2], [100, 300]))).astype(int) - 133) < 2).sum(axis=0)
    heights = np.unique(dark[dark > 100])
    assert heights.max() / heights.min() == pytest.approx(3, rel=0.02)


def test_a_band_breaks_at_a_blank():
    band = Band([0, 1, 2, 3, 4], [0, 0, np.nan, 0, 0], [5, 5, 5, 5, 5])
    grey = pixels(plain(band))[500, 300:-10] == 222
    assert np.count_nonzero(np.diff(grey.astype(int)) == -1) == 2


@pytest.mark.parametrize("refused", [False, True])
def test_helpers_draw_what_the_program_would_and_it_manages_without_them(refused, monkeypatch):
    def refuse(*_):
        raise PermissionError("blocked by policy")

    if refused:
        monkeypatch.setattr(drawing_pool, "ProcessPoolExecutor", refuse)
    figures = {f"line-{top}": plain(Line([0, 1], [0, top])) for top in (1, 20)}
    with closing(DrawingPool(figures, Style(), 1)) as pool:
        assert [bool(future.result(60)) for future in pool._futures.values()] == [True] * (0 if refused else 2)
        drawn = pool.finish(Progress())
    assert [files["png"] for files in drawn.values()] == [render(it, ["png"])["png"] for it in figures.values()]
