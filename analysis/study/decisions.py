"""A stock's brood years, which every fit shares unless it is given its own."""

from collections.abc import Mapping
from typing import Any

from analysis.core.words import spans
from analysis.study.stock import Role
from analysis.study.study import Step, Study

_BROOD_SETTINGS = ("first_brood", "last_brood", "leave_out")


def brood_years(study: Study, stock: str) -> dict[str, Any]:
    """Those of the fit that stands, as settings."""
    fit = study.steps.get(study.stocks[stock].chain.get(Role.FIT, ""))
    return _choice(fit) if fit else {}


def with_shared_settings(study: Study, step_id: str, changes: Mapping[str, Any]) -> Study:
    """A change to the brood years of the fit that stands is made as well to each analysis that had the same ones."""
    step = study.steps[step_id]
    shared = {name: value for name, value in changes.items() if name in _BROOD_SETTINGS}
    stands = step.stock in study.stocks and study.stocks[step.stock].chain.get(Role.FIT) == step_id
    for other in study.steps_of(step.stock) if shared and stands and _choice(step) else ():
        if _choice(other) == _choice(step) and other.method is not step.method:
            study = study.with_settings(other.id, shared)
    return study.with_settings(step_id, changes)


def departures(study: Study, step: Step) -> list[str]:
    """How an analysis differs from its stock."""
    if step.stock not in study.stocks or not step.is_of(step.stock):
        return []
    labels = [need.label.lower() for need in step.method.inputs if need.name in step.own]
    found = [f"Its {label} input was chosen for it, and does not follow the stock." for label in labels]
    standing = brood_years(study, step.stock)
    if standing and _choice(step) and _choice(step) != standing:
        found.append(f"Its brood years are not the stock's, which are {_described(standing)}.")
    return found


def _choice(step: Step) -> dict[str, Any]:
    fits_broods = _BROOD_SETTINGS[0] in step.method.described
    return {name: getattr(step.settings, name) for name in _BROOD_SETTINGS} if fits_broods else {}


def _described(choice: Mapping[str, Any]) -> str:
    first, last, left_out = (choice[name] for name in _BROOD_SETTINGS)
    text = f"{first or 'the earliest'} to {last or 'the latest'}" if first or last else "all"
    return f"{text} but {spans(left_out)}" if left_out else text
