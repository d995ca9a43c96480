"""Running one method on a set of tables, with no study to keep."""

from collections.abc import Mapping
from typing import Any

from analysis.core.checks import require_sound
from analysis.core.errors import FishwheelError
from analysis.core.method import Input, Method
from analysis.core.result import Result
from analysis.core.words import listed
from analysis.importing.reading import HIDDEN
from analysis.study.cautions import with_cautions
from analysis.study.links import Link
from analysis.study.providers import Provider, providers
from analysis.study.runner import run_study
from analysis.study.study import Step, Study


def run_alone(study: Study, method: Method[Any], settings: Mapping[str, Any], stock: str, seed: int) -> Result:
    """The method's result on the study's tables. Where several tables would do, it refuses to guess."""
    tables = providers(study)[::-1]
    if method.per_stock and not stock and not method.inputs[0].many:
        _refuse_rivals(study, _fitting(tables, method.inputs[0], ""))
    stock = _stock(tables, method, stock) if method.per_stock else ""
    fitting = {need: _fitting(tables, need, stock) for need in method.inputs}
    for need in method.inputs:
        if need.is_required([own.name for own in method.inputs if fitting[own]]) and not fitting[need]:
            raise _lacking(study, method, need)
    chosen = method.settings(settings)
    inputs = {need.name: _links(fitting[need], need, getattr(chosen, "site", "")) for need in method.inputs}
    step = Step(study.new_id(method.name), method.title, method, chosen, inputs, stock, seed)
    study = study.with_step(step)
    outcome = with_cautions(study, run_study(study))[step.id]
    if outcome.error:
        raise FishwheelError(outcome.error)
    return outcome.result


def _refuse_rivals(study: Study, fitting: list[Provider]) -> None:
    """A sheet called Data names no stock, and must not lose for that reason to one called Old."""
    alike = [own for own in fitting if own.kind is fitting[0].kind]
    if len({bool(own.subjects) for own in alike}) > 1:
        hidden = {key for key, data in study.datasets.items() if HIDDEN in data.warnings}
        titles = listed(own.title + " (a hidden sheet)" * (own.link.source in hidden) for own in alike)
        raise FishwheelError(f"{titles} could each be the table to use. Choose with --sheet or --range.")


def _stock(tables: list[Provider], method: Method[Any], wanted: str) -> str:
    stocks = sorted({name for table in _fitting(tables, method.inputs[0], "") for name in table.subjects})
    wanted = next((known for known in stocks if known.lower() == wanted.lower()), wanted)
    if method.takes_all and not wanted and len(stocks) > 1:
        return ""
    if stocks and (wanted not in stocks if wanted else len(stocks) > 1):
        raise FishwheelError(f"Choose a stock with --stock: {listed(stocks, 'or', most=20)}.")
    return wanted or "".join(stocks)


def _fitting(tables: list[Provider], need: Input, stock: str) -> list[Provider]:
    """A table that names the stock comes before one that serves any, and then the kinds go in the input's order."""
    stock = "" if need.shared else stock
    found = [
        own for own in tables if own.kind in need.kinds and (not stock or not own.subjects or stock in own.subjects)
    ]
    found.sort(key=lambda own: (bool(stock) and not own.subjects, need.kinds.index(own.kind)))
    return found if need.automatic else []


def _links(fitting: list[Provider], need: Input, site: str) -> tuple[Link, ...]:
    alike = [own for own in fitting if own.kind is fitting[0].kind]
    if need.many:
        return tuple(own.link for own in alike)
    rivals = [own for own in alike if bool(own.subjects) == bool(fitting[0].subjects)]
    named = [own for own in rivals if site in own.subjects] if len(rivals) > 1 else rivals
    if len(rivals) > 1 and len(named) != 1:
        titles = listed(own.title for own in rivals)
        raise FishwheelError(f"{titles} could each be the {need.label.lower()}. Choose with --sheet or --range.")
    return tuple(own.link for own in named)


def _lacking(study: Study, method: Method[Any], need: Input) -> FishwheelError:
    tables = [data.table for data in study.datasets.values()]
    for table in tables:
        require_sound(table)
    found = (
        f"{table.title}, read as {table.kind.title.lower()} ({', '.join(c.label for c in table.columns[:6])})"
        for table in tables
    )
    return FishwheelError(f"{method.title} needs a table of {need.needs}. Found: {listed(found, most=4)}.")
