"""Running one method on a set of tables, with no study to keep."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis.core.checks import require_sound
from analysis.core.errors import FishwheelError
from analysis.core.method import Method
from analysis.core.result import Result, warning
from analysis.core.words import listed
from analysis.study.runner import run_study
from analysis.study.study import Study
from analysis.study.wiring import add_step, candidates, missing_inputs, providers, stocks_for


def run_alone(study: Study, method: Method[Any], settings: Mapping[str, Any], stock: str, seed: int) -> Result:
    """The method's result on the study's tables. Where several tables would do, it refuses to guess."""
    if method.per_stock:
        stocks = stocks_for(study, method)
        stock = next((known for known in stocks if known.lower() == stock.lower()), stock)
        if any(stocks) and (stock not in stocks if stock else len(stocks) > 1):
            raise FishwheelError(f"Choose a stock with --stock: {listed(stocks, 'or', most=20)}.")
        stock = stock or "".join(stocks)
    if missing := missing_inputs(study, method, stock if method.per_stock else ""):
        for dataset in study.datasets.values():
            require_sound(dataset.table)
        found = listed(
            (
                f"{table.title}, read as {table.kind.title.lower()} ({', '.join(c.label for c in table.columns[:6])})"
                for table in (data.table for data in study.datasets.values())
            ),
            most=4,
        )
        raise FishwheelError(f"{method.title} needs a table of {missing[0].needs}. Found: {found}.")
    study, step = add_step(study, method, stock, settings)
    available = [provider for provider in providers(study) if provider.link.source != step.id]
    inputs = dict(step.inputs)
    for need in method.inputs:
        fitting = candidates(available, need, step.stock)
        site = getattr(step.settings, "site", "")
        rivals = [p for p in fitting if p.kind == fitting[0].kind and bool(p.subjects) == bool(fitting[0].subjects)]
        if need.many:
            inputs[need.name] = tuple(p.link for p in fitting if p.kind == fitting[0].kind)
        elif len(rivals) > 1:
            named = [p for p in rivals if site in p.subjects]
            if len(named) != 1:
                titles = listed(provider.title for provider in rivals)
                raise FishwheelError(
                    f"{titles} could each be the {need.label.lower()}. Choose with --sheet or --range."
                )
            inputs[need.name] = (named[0].link,)
    outcome = run_study(study.with_step(replace(step, inputs=inputs, seed=seed)))[step.id]
    if outcome.error:
        raise FishwheelError(outcome.error)
    used = (study.datasets[link.source] for links in inputs.values() for link in links)
    said = {message.text for message in outcome.result.messages}
    doubts = [warning(f"{data.table.title}: {text}") for data in used for text in data.warnings if text not in said]
    return replace(outcome.result, messages=[*doubts, *outcome.result.messages])
