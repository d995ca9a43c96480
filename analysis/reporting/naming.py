"""What a report calls its subject, its stocks and itself."""

import re

from analysis.core.words import in_words, listed
from analysis.study.stock import SPECIES, Role, common_name
from analysis.study.study import Study

_YEARS = re.compile(r", (brood years |runs of )?\d{4}\b|\. |$")
_SAID_TWICE = re.compile(r"(?<=mark-recapture), (Tagging|Mark-recapture)(?=,|$)")
_REGION = re.compile(r"([A-Z][a-z]+ )+(Bay|Sound|Inlet|River)")
_ANY_SPECIES = re.compile(rf"\b({'|'.join(SPECIES)}|salmon)\b", re.IGNORECASE)


def species_of(study: Study, stock: str = "") -> str:
    """Such as `chum salmon`; empty if it is not known, or the stocks differ."""
    if stock in study.stocks and study.stocks[stock].species:
        return common_name(study.stocks[stock].species)
    plan = study.plan
    said = f"{plan.front.species} {plan.style.subject}".lower()
    named = {own for own in SPECIES if own.lower() in said} or {own.species for own in study.stocks.values()} - {""}
    return common_name(named.pop()) if len(named) == 1 else plan.front.species


def place_of(study: Study) -> str:
    places = {own.place for own in study.stocks.values()}
    return study.plan.front.place or (places.pop() if len(places) == 1 else "") or _region(study)


def _region(study: Study) -> str:
    """The one water that the workbooks of several stocks are named for, such as Bristol Bay."""
    sources = {key for stock in study.stocks.values() for key in stock.sources} & study.datasets.keys()
    named = {study.datasets[key].about.place for key in sources} if len(study.stocks) > 1 else set()
    region = named.pop() if len(named) == 1 else ""
    return region if _REGION.fullmatch(region) and not any(name in region for name in study.stocks) else ""


def stock_name(study: Study, stock: str) -> str:
    """With its species, unless the name has that already."""
    if not stock:
        return subject_of(study)
    named = _ANY_SPECIES.search(stock)
    if named and named.end() == len(stock) and named[0].lower() not in ("salmon", "steelhead"):
        return f"{stock} salmon"
    return stock if named and named.start() else f"{stock} {species_of(study, stock)}".strip()


def subject_of(study: Study) -> str:
    """Such as `Bristol Bay sockeye salmon`; empty if nothing says."""
    names = [name for name in study.stocks if name]
    if study.plan.style.subject and not study.plan.front.place:
        return study.plan.style.subject
    if len(names) == 1 and not study.plan.front.place:
        return stock_name(study, names[0])
    place = place_of(study)
    return f"{place or listed(names) * (len(names) <= 3)} {species_of(study) or 'salmon' * bool(place)}".strip()


def title_of(study: Study) -> str:
    if study.plan.front.title:
        return study.plan.front.title
    subject = subject_of(study) or (f"{in_words(len(study.stocks))} stocks" if len(study.stocks) > 1 else "")
    return f"{aims_of(study).capitalize()} for {subject}" if subject else study.title


def aims_of(study: Study) -> str:
    """Such as `escapement goals and run forecasts`."""
    roles = {role for stock in study.stocks.values() for role in stock.chain}
    plural = "s" * (len(study.stocks) > 1)
    aims = {
        Role.GOAL: f"escapement goal{plural}",
        Role.STATUS: "biological status",
        Role.FORECAST: f"run forecast{plural}",
    }
    if roles.isdisjoint((Role.GOAL, Role.STATUS)):
        aims = {Role.FIT: "spawner-recruit analysis", **aims}
    return listed(text for role, text in aims.items() if role in roles) or "abundance estimates"


def placed(caption: str, study: Study, stock: str) -> str:
    """With the species beside the stock's name, or else with the study's subject just before the years."""
    caption = _SAID_TWICE.sub("", caption.rstrip("."))
    if stock and (at := re.search(rf", {re.escape(stock)}(?=[,.]|$)", caption)):
        return f"{caption[: at.start()]}, {stock_name(study, stock)}{caption[at.end() :]}."
    subject, at = stock_name(study, stock), _YEARS.search(caption)
    assert at
    if last := next((name for name in study.stocks if name and caption[: at.start()].endswith(f" {name}")), ""):
        return f"{caption[: at.start() - len(last)]}{stock_name(study, last)}{caption[at.start() :]}."
    if subject and subject not in caption:
        caption = f"{caption[: at.start()]}, {subject}{caption[at.start() :]}"
    return f"{caption}."
