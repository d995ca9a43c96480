"""The stocks that go into a shared fit: each one's usable broods, and its prior on capacity."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.method import Recipe, Tables, require_known
from analysis.core.table import Row, Table
from analysis.core.words import counted, listed, spans
from analysis.numerics.arrays import Array
from analysis.salmon.broods import as_broods
from analysis.salmon.kinds import SPAWNERS_RECRUITS
from analysis.stock_recruit.curves.hierarchical.model import VAGUE_CV, Capacity
from analysis.stock_recruit.curves.hierarchical.settings import SharedSettings

LEAST_STOCKS, LEAST_BROODS = 3, 3
_USUAL_LOG_RATIO = (-3.0, 5.0)


@dataclass(frozen=True)
class Member:
    name: str
    broods: Table
    """Those that are fitted."""
    study: Row | None
    """Its row in the table of capacities."""

    @property
    def spawners(self) -> Array:
        return self.broods.numbers("spawners")

    @property
    def recruits(self) -> Array:
        return self.broods.numbers("recruits")

    @property
    def has_capacity(self) -> bool:
        return self.study is not None and self.study["s_max"] is not None

    @property
    def current(self) -> float | None:
        return self.study["current_spawners"] if self.study else None

    def capacity(self, priors: str) -> Capacity:
        if self.study and self.has_capacity:
            return Capacity.of(self.study["s_max"], self.study["s_max_cv"], priors)
        return self.vague_capacity(priors)

    def vague_capacity(self, priors: str) -> Capacity:
        return Capacity.of(float(np.exp(np.log(self.spawners).mean())), VAGUE_CV, priors)


def read_members(tables: Tables, settings: SharedSettings) -> tuple[list[Member], list[Message]]:
    whole, rows = tables["broods"], dict[str, list[int]]()
    for index, name in enumerate(whole["stock"]):
        rows.setdefault(name or "", []).append(index)
    if len(rows) > 1 and "" in rows:
        place = next(iter(whole.take(rows[""]))).cell("spawners").place
        raise FishwheelError(f"{place}: the row names no stock.")
    require_known((name for name, *_ in settings.periods), list(rows), "“Brood years by stock”")
    require_known((name for name, _ in settings.omitted), list(rows), "“Broods left out”")
    studies = _studies(tables.get("capacities"))
    members, messages, zeros, short = [], list[Message](), [], []
    for name, indices in rows.items():
        broods = as_broods(whole.take(indices), name)
        chosen = [row for row in broods.table if _is_chosen(row, name, settings)]
        usable = [row.index for row in chosen if row["spawners"] and row["recruits"]]
        if failed := [row["brood_year"] for row in chosen if not (row["spawners"] and row["recruits"])]:
            zeros.append(f"{name} ({spans(failed)})")
        messages += [own._replace(finding=f"{name}: {own.finding}", site=name) for own in broods.messages]
        if len(usable) < LEAST_BROODS:
            short.append(name)
        else:
            members.append(_checked(Member(name, _paired(broods.table.take(usable), name), studies.get(_key(name)))))
    if len(members) < LEAST_STOCKS:
        found = f"there are only {listed(own.name for own in members)}" if len(members) > 1 else "these data have fewer"
        raise FishwheelError(
            f"A shared fit needs at least {LEAST_STOCKS} named stocks with {LEAST_BROODS} complete broods each, and "
            f"{found}."
        )
    if zeros:
        messages.append(warning(f"Broods with zero spawners or recruits cannot enter the fit: {listed(zeros)}."))
    if short:
        messages.append(warning(f"Left out for having under {LEAST_BROODS} complete broods: {listed(short, most=40)}."))
    return members, messages + _unmatched(studies, rows, members)


def read_member(shared: Recipe, name: str) -> Member | None:
    """As it went into a fit that has been made."""
    broods = shared.result.tables["broods"].where("stock", name)
    return Member(name, broods, _studies(shared.read.get("capacities")).get(_key(name))) if len(broods) else None


def _is_chosen(row: Row, name: str, settings: SharedSettings) -> bool:
    if row["spawners"] is None or row["recruits"] is None:
        return False
    year, periods = row["brood_year"], [(first, last) for stock, first, last in settings.periods if stock == name]
    within = all((first or 0) <= year <= (last or year) for first, last in (settings.period, *periods))
    return within and (name, year) not in settings.omitted


def _paired(broods: Table, name: str) -> Table:
    names = ("brood_year", "spawners", "recruits")
    rows = ({"stock": name, **{own: row.cell(own) for own in names}} for row in broods)
    return Table.build(SPAWNERS_RECRUITS.pick("stock", *names), rows, SPAWNERS_RECRUITS)


def _checked(member: Member) -> Member:
    """A slip in one stock's units would drag every other stock's curve with it."""
    usual = float(np.log(member.recruits / member.spawners).mean())
    if not _USUAL_LOG_RATIO[0] < usual < _USUAL_LOG_RATIO[1] or member.vague_capacity("default").median < 2:
        raise FishwheelError(
            f"{member.name} has about {np.exp(usual):.3g} recruits for each of {member.spawners.mean():.3g} spawners. "
            "Check that both are adults, in single fish."
        )
    return member


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


def _studies(capacities: Table | None) -> dict[str, Row]:
    for row in capacities or ():
        size, cv = row.cell("s_max"), row.cell("s_max_cv")
        if size.value is not None and size.value < 2:
            raise FishwheelError(f"{size.place}: the capacity of {row['stock']} is {size.text}. Give it in spawners.")
        if cv.value == 0:
            raise FishwheelError(f"{cv.place}: the CV of the capacity of {row['stock']} must be above 0.")
        if size.value is not None and cv.value is None:
            raise FishwheelError(f"{size.place}: the capacity of {row['stock']} needs a CV beside it.")
    return {_key(row["stock"]): row for row in capacities or ()}


def _unmatched(studies: dict[str, Row], names: Iterable[str], members: list[Member]) -> list[Message]:
    """A name that is spelled two ways would otherwise cost a stock its prior in silence."""
    strays = [studies[key]["stock"] for key in studies if key not in set(map(_key, names))]
    lacking = [own.name for own in members if not own.has_capacity]
    messages = []
    if studies and lacking:
        text = f"{counted(len(lacking), 'stock')} had no capacity, and took a vague prior: {listed(lacking, most=12)}."
        messages.append(note(text))
    if strays and any(own.study is None for own in members):
        text = f"The capacities of {listed(strays, most=12)} match no stock in the fit."
        messages.append(warning(text, "Check that the names are spelled alike in both tables."))
    return messages
