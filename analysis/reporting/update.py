"""The yearly update: what changed since a baseline, and the goal review's table and figures."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from analysis.core.columns import Column
from analysis.core.figure import Figure, Layer, Line, Points, Tone
from analysis.core.headlines import headline_quantities
from analysis.core.result import Headline, Quantity, Result
from analysis.core.table import Table
from analysis.core.units import Unit, show, three_digits
from analysis.core.words import counted
from analysis.study.baseline import Baseline, KeptStep, Series, kept_step
from analysis.study.changes import changes
from analysis.study.runner import Outcome
from analysis.study.study import Step, Study

_REVIEWED = ("ln_alpha", "beta", "phi", "sigma", "s_msy", "s_max", "s_eq")


def _text(name: str, label: str) -> Column:
    return Column(name, label, Unit.TEXT)


def _number(name: str, label: str) -> Column:
    return Column(name, label, Unit.COEFFICIENT, signed=True)


def compare(study: Study, outcomes: Mapping[str, Outcome], baseline: Baseline) -> Result:
    since = f"since “{baseline.name}”"
    now = {
        key: kept_step(step.full_title, step.shown_settings, outcomes[key].result, step.method.compared_figures)
        for key, step in study.steps.items()
    }
    inputs = list(_input_changes(study, baseline, now))
    moved = [
        (step.full_title, baseline.steps[key].quantities.get(quantity.name), quantity)
        for key, step in study.steps.items()
        if key in baseline.steps
        for quantity in headline_quantities(outcomes[key].result)
    ]
    rows = [
        {
            "analysis": title,
            "quantity": new.label,
            "before": old and old.number,
            "after": new.number,
            "change": change_from(old, new),
        }
        for title, old, new in moved
    ]
    columns = [
        _text("analysis", "Analysis"),
        _text("quantity", "Quantity"),
        _number("before", "Before"),
        _number("after", "Now"),
    ]
    tables = {
        "inputs": Table.build(
            [_text(name.lower(), name) for name in ("In", "Row", "What", "Before", "Now")],
            inputs,
            title="Inputs that changed",
            caption=f"Changes to the data and settings {since}",
        ),
        "headlines": Table.build(
            [*columns, _text("change", "Change")],
            rows,
            title="Headline numbers",
            caption=f"How each headline number has moved {since}",
            row_units=tuple(new.unit for *_, new in moved),
        ),
    }
    figures = {}
    for key, step in study.steps.items():
        if (old := baseline.steps.get(key)) is None or not old.quantities:
            continue
        if {"ln_alpha", "s_msy"} <= now[key].quantities.keys():
            tables[f"review-{key}"] = _review(step, old, now[key], baseline.name)
        for name in step.method.compared_figures:
            if name in old.figures and name in now[key].figures:
                figure = outcomes[key].result.figures[name]
                figures[f"{key}-{name}"] = _overlay(figure, old.figures[name], now[key].figures[name], baseline.name)
    number = sum(row["change"] != "none" for row in rows)
    headlines = [
        Headline("Inputs", counted(len(inputs), "change")),
        Headline("Headline numbers", f"{number} of {len(rows)} moved"),
    ]
    return Result(headlines, tables=tables, figures=figures)


def change_from(old: Quantity | None, new: Quantity) -> str:
    before, after = old and old.number, new.number
    if before is None or after is None:
        return "new"
    if show(before, new.unit) == show(after, new.unit):
        return "none"
    if new.unit is Unit.PERCENT:
        return f"{100 * (after - before):+.1f} points"
    return (
        f"{after / before - 1:+.1%}" if before and new.unit not in (Unit.WHOLE, Unit.YEAR) else f"{after - before:+,g}"
    )


def _input_changes(study: Study, baseline: Baseline, now: Mapping[str, KeptStep]) -> Iterator[dict[str, Any]]:
    tables = {key: dataset.table for key, dataset in study.datasets.items()}
    for key, table in {**baseline.tables, **tables}.items():
        if key not in tables or key not in baseline.tables or table.kind is not baseline.tables[key].kind:
            yield {"in": table.title, "what": "Table added" if key in tables else "Table gone"}
            continue
        for change in changes(baseline.tables[key], table):
            before, after = (cell.text if cell else None for cell in (change.before, change.after))
            yield {"in": table.title, "row": change.row, "what": change.what, "before": before, "now": after}
    for key, step in {**baseline.steps, **now}.items():
        if key not in now or key not in baseline.steps:
            yield {"in": step.title, "what": "Analysis added" if key in now else "Analysis gone"}
            continue
        for label, text in step.settings.items():
            if (before := baseline.steps[key].settings.get(label, text)) != text:
                yield {"in": step.title, "what": label, "before": before, "now": text}


def _review(step: Step, old: KeptStep, new: KeptStep, name: str) -> Table:
    names, rows, columns, notes = (
        [n for n in _REVIEWED if n in new.quantities],
        list[dict[str, Any]](),
        [_text("quantity", "Quantity")],
        [],
    )
    for key, kept, heading in (("old", old, "Previous"), ("new", new, "Update")):
        columns += [_number(key, f"{heading}: Estimate"), _text(f"{key}_cv", f"{heading}: CV")]
        columns += [_number(f"{key}_{end}", f"{heading}: {end.title()}") for end in ("lower", "upper")]
        corrected = "with" if kept.settings.get("Lognormal correction") == "yes" else "without"
        notes.append(f"{heading}: {kept.settings.get('Interval', '90%')} limits, {corrected} the lognormal correction.")
    for quantity in names:
        rows.append({"quantity": new.quantities[quantity].label})
        for key, kept in (("old", old), ("new", new)):
            own = [q.number if (q := kept.quantities.get(quantity + end)) else None for end in ("", "_lower", "_upper")]
            rows[-1] |= {
                key + end: three_digits(value) for end, value in zip(("", "_lower", "_upper"), own, strict=True)
            }
            if own[0] and own[1] is not None and own[2] is not None:
                level = float(kept.settings.get("Interval", "90%").rstrip("%")) / 100
                rows[-1][f"{key}_cv"] = f"{(own[2] - own[1]) / (2 * ndtri(0.5 + level / 2) * abs(own[0])):.0%}"
    return Table.build(
        columns,
        rows,
        title=f"Goal review, {step.full_title}",
        caption=f"Spawner-recruit estimates of “{name}” and of the update, {step.full_title}",
        notes=(*notes, "The CV is worked out from the width of the interval."),
        row_units=tuple(new.quantities[quantity].unit for quantity in names),
    )


def _overlay(figure: Figure, old: list[Series], new: list[Series], name: str) -> Figure:
    kept = ("Replacement", "Goal", "Suggested range")
    layers: list[Layer] = [layer for layer in figure.drawn if layer.label in kept]
    for own, label, earlier in ((old, "Previous", True), (new, "Update", False)):
        tone = Tone.ACCENT if earlier else Tone.MAIN
        for series in own:
            y = np.array(series.y, dtype=float)
            dash: Any = "dashed" if earlier else "solid"
            layers.append(
                Points(series.x, y, f"{label} data", tone, hollow=earlier)
                if series.points
                else Line(series.x, y, label, tone, dash)
            )
    text = f"{figure.caption.rstrip('.')}. The previous analysis is “{name}”."
    return replace(figure, title=f"{figure.title}, before and after", caption=text, layers=layers, hint="")
