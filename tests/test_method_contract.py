"""What every registered method promises, tried on each step of each example."""

import copy
import inspect
import json
import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from analysis.catalogue import METHOD_PICTURES, examples
from analysis.core.errors import Cancelled, FishwheelError
from analysis.core.progress import Progress
from analysis.core.settings import settings_to_json
from analysis.reporting.print_figure import draw, render
from analysis.salmon.kinds import COUNTS, HARVEST, RUN_ESTIMATES, RUNS, VISIBILITY
from analysis.study.registry import METHODS
from analysis.study.runner import linked_table
from gui.views.plot_view import PlotView
from tests.helpers import ROOT, example

QUICKER = {
    "chain-uncertainty": {"replicates": 200},
    "goal-simulation": {"futures": 100},
    "sensitivity": {"tables": (), "settings": (("ricker: first_brood", "1980", "1986"),)},
    "state-space": {"most_draws": 50},
    "multi-index-run": {"starts": 2, "leave_one_out": False, "retrospective": 1},
}
pytestmark = pytest.mark.parametrize("name", METHODS)


@cache
def case(name):
    """The example step that uses the method, with its input tables. The simulated examples use the most options."""
    for source in sorted(examples(), key=lambda source: not source.startswith("simulated")):
        study, outcomes = example(source)
        for step in study.steps.values():
            if step.method.name == name:
                inputs = step.inputs.items()
                return step, {key: [linked_table(study, outcomes, link) for link in links] for key, links in inputs}
    pytest.fail(f"No example uses {name}")


def example_result(name):
    case(name)  # which says so if no example uses it
    outcomes = (outcome for source in examples() for outcome in example(source)[1].values())
    return next(outcome.result for outcome in outcomes if outcome.result.method == name)


def run(name, tables=None, **options):
    step, usual = case(name)
    settings = replace(step.settings, **QUICKER.get(name, {}))
    return step.method.run(tables or usual, settings, stock=step.stock, **options)


def whole(result):
    figures = {key: (figure.caption, figure.numbers()) for key, figure in result.figures.items()}
    return json.dumps([result.to_json(), result.headlines, figures], allow_nan=False, default=float)


def test_the_same_seed_gives_the_same_result(name):
    assert whole(run(name, seed=7)) == whole(run(name, seed=7))
    assert (whole(run(name, seed=7)) != whole(run(name, seed=8))) == METHODS[name].random


def test_inputs_are_not_changed(name):
    step, tables = case(name)

    def state():
        held = [(dict(t.values), dict(t.origins), t.columns) for each in tables.values() for t in each]
        return held, copy.deepcopy(step.settings)

    before = state()
    run(name)
    assert state() == before


def test_row_order_does_not_matter(name):
    shuffle = random.Random(3)
    shuffled = {
        key: [table.take(shuffle.sample(range(len(table)), len(table))) for table in reversed(tables)]
        for key, tables in case(name)[1].items()
    }
    assert whole(run(name, shuffled)) == whole(run(name))


def test_cancelling_stops_it_at_the_next_report(name):
    reports = []
    run(name, progress=Progress(lambda done, *_: reports.append(done)))
    assert reports == sorted(reports)
    assert reports[-1] == 1

    def heard_until_cancelled(stop_at):
        heard = []
        progress = Progress(lambda done, *_: heard.append(done) or (len(heard) > stop_at and progress.cancel()))
        with pytest.raises(Cancelled):
            run(name, progress=progress)
        return heard

    for stop_at in (0, len(reports) // 2, len(reports) - 1):
        assert heard_until_cancelled(stop_at) == reports[: stop_at + 1]


def test_every_figure_draws_in_both_renderers(name, qtbot):
    view = PlotView()
    qtbot.addWidget(view)
    view.resize(700, 450)
    figures = run(name).figures
    assert figures
    for figure in {own.group or key: own for key, own in figures.items()}.values():  # a group's are alike
        view.show_figure(figure)
        assert len(view._items) == len(figure.painted) > 0
        image = view.grab().toImage()
        assert len(np.unique(np.frombuffer(image.constBits(), np.uint32))) > 10
        assert len(draw(figure).artists) > len(figure.drawn)
        files = render(figure, ("png", "svg"))
        assert files["png"].startswith(b"\x89PNG")
        assert b"</svg>" in files["svg"]


def test_settings_survive_json_and_text(name):
    step, _ = case(name)
    as_json = json.loads(json.dumps(settings_to_json(step.settings)))
    assert step.method.settings(as_json) == step.settings
    defaults = {key: setting.to_text(setting.default) for key, setting in step.method.described.items()}
    assert step.method.settings(defaults) == step.method.settings()


def test_outputs_are_of_their_declared_kinds(name):
    tables = run(name).tables
    assert {key: tables[key].kind for key in METHODS[name].outputs} == METHODS[name].outputs


def test_thin_or_odd_data_gives_a_result_or_a_plain_refusal(name):
    """Anything but FishwheelError, any numpy warning and any NaN in the JSON fails the test."""
    rng, usual = random.Random(11), case(name)[1]
    for _ in range(12 if name == "state-space" else 60):
        key = rng.choice([key for key in usual if usual[key]])
        table = usual[key][0]
        table = table.take(rng.sample(range(len(table)), min(len(table), rng.choice([1, 2, 5, 8, 10_000]))))
        numeric = [c.name for c in table.columns if c.unit.numeric and c.name not in table.kind.key]
        numeric = numeric or [c.name for c in table.columns if c.unit.numeric]
        target, value, share = rng.choice(numeric), rng.choice([None, 0, 1, 1e9]), rng.choice([0, 0.1, 0.6, 1])
        spoilt = table.with_values({(row, target): value for row in range(len(table)) if rng.random() < share})
        try:
            result = run(name, {**usual, key: [replace(spoilt, title="Spoilt"), *usual[key][1:]]})
        except FishwheelError as error:
            assert str(error).rstrip("”").endswith(".")
        else:
            texts = [part for line in result.headlines for part in line[:3]] + [m.text for m in result.messages]
            shown = " ".join(texts + [own.text for own in METHODS[name].tell(result.recipe).findings])
            assert not {"nan", "inf", "nan%"} & set(shown.lower().replace("–", " ").split())
            assert whole(result)
            assert all(np.isfinite([*f.limits("x"), *f.limits("y")]).all() for f in result.figures.values())


def test_its_declaration_is_whole(name):
    method = METHODS[name]
    assert method.question.endswith("?") and method.summary.endswith(".") and method.topic
    assert set(method.compared_figures) <= set(example_result(name).figures)
    assert set(method.format_1_settings) <= set(method.described)
    assert all(own.value != method.described[own.setting].default for own in method.unsound)
    # Without a rule, the error in its annual numbers would be lost to whole-chain uncertainty.
    passes_numbers_on = not {COUNTS, HARVEST, RUN_ESTIMATES, RUNS, VISIBILITY}.isdisjoint(method.outputs.values())
    assert passes_numbers_on == (method.error_rule is not None)


def test_a_folder_has_the_usual_three_files(name):
    file = Path(inspect.getfile(METHODS[name].function))
    if file.name == "method.py":
        assert {"model.py", "presentation.py"} <= {other.name for other in file.parent.iterdir()}


def test_it_has_a_picture_and_a_page_in_the_docs(name):
    assert (METHOD_PICTURES / f"{name}.png").is_file()
    assert f"({name}.md) | {METHODS[name].question}" in (ROOT / "docs/methods/index.md").read_text(encoding="utf-8")
    assert f"`{name}`" in (ROOT / "docs" / "methods" / f"{name}.md").read_text(encoding="utf-8")
