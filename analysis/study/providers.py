"""Every table that an analysis could read, imported or still to be made, and what can be known of it beforehand."""

from collections.abc import Iterator
from dataclasses import dataclass

from analysis.core.columns import Kind
from analysis.core.errors import FishwheelError
from analysis.core.subjects import stock_column
from analysis.core.table import Table
from analysis.core.words import counted, listed
from analysis.study.foreseen import foreseen
from analysis.study.links import Link
from analysis.study.study import Study

_MOST_NAMED = 5


@dataclass(frozen=True)
class Provider:
    link: Link
    kind: Kind
    title: str
    subjects: tuple[str, ...]
    """The stocks or sites it covers; none if it does not say."""
    roots: frozenset[str]
    """The imported tables it mainly comes from."""


def providers(study: Study) -> list[Provider]:
    """The imported tables, and then each step's outputs after those that feed it."""
    found: dict[Link, Provider] = {}
    for key, dataset in study.datasets.items():
        table = dataset.table
        named = table.distinct("stock") or table.distinct("site") or filter(None, [dataset.stock])
        found[Link(key)] = Provider(Link(key), table.kind, table.title, tuple(named), frozenset([key]))
    for step in study.order():
        method, links = step.method, step.inputs.get(step.method.inputs[0].name, ())
        roots = frozenset(root for link in links for root in found[link.whole].roots)
        if subject := step.stock or (method.subject and getattr(step.settings, method.subject)):
            subjects = [subject]
        elif method.subject_column:
            tables = (study.datasets[root].table for root in sorted(roots))
            subjects = [name for table in tables for name in table.distinct(method.subject_column)]
        else:
            subjects = [name for link in links for name in _subjects(link, found[link.whole])]
        for output in method.outputs:
            if (rough := foreseen(study, Link(step.id, output))) is not None:
                subjects = rough.distinct("stock")
        covered = () if method.whole_stock else tuple(dict.fromkeys(subjects))
        for output, kind in method.outputs.items():
            found[Link(step.id, output)] = Provider(Link(step.id, output), kind, step.full_title, covered, roots)
    return list(found.values())


def _subjects(link: Link, whole: Provider) -> tuple[str, ...]:
    name = link.narrowing.called or link.narrowing.stock
    return (name,) if name else whole.subjects


def kind_of(study: Study, link: Link) -> Kind:
    """That of the whole table, before any narrowing."""
    if link.source in study.datasets:
        return study.datasets[link.source].table.kind
    return study.steps[link.source].method.outputs[link.output]


def imported(study: Study, link: Link) -> Table | None:
    """The linked rows of an imported table. A step's output is not known until it has run, so it gives at most a
    stand-in."""
    table = study.datasets[link.source].table if link.source in study.datasets else foreseen(study, link)
    if table is None:
        return None
    try:
        return link.narrowing.apply(table)
    except FishwheelError:  # its stock's rows have been deleted, which the analysis that reads it will say
        return table.take(())


def years_behind(study: Study, link: Link) -> list[int]:
    """The years that a step's output can be expected to cover, going by the tables that it comes from."""
    tables, site = list(_roots(study, link)), link.narrowing.stock
    own = [table.where(stock_column(table), site) for table in tables if site in table.distinct(stock_column(table))]
    return sorted({year for table in own or tables for year in table.years})


def _roots(study: Study, link: Link) -> Iterator[Table]:
    if link.source in study.datasets:
        yield study.datasets[link.source].table
    else:
        step = study.steps[link.source]
        for earlier in step.inputs.get(step.method.inputs[0].name, ()):
            yield from _roots(study, earlier)


def data_read(study: Study, links: list[Link]) -> str:
    """`Sport harvest (Tarn and Tarn above) and Weir`: each table, with the part of it that is read."""
    parts: dict[str, list[str]] = {}
    for link in links:
        cut = link.narrowing
        names = [*filter(None, cut.names)] or [cut.stock] * (link.source in study.datasets)
        parts.setdefault(link.source, []).extend(filter(None, names))
    for source, names in parts.items():
        if len(names) > _MOST_NAMED and all(link.narrowing.owner for link in links if link.source == source):
            parts[source] = [counted(len(set(names)), "stock")]
    titles = {key: study.steps[key].title if key in study.steps else study.title_of(key) for key in parts}
    return listed(
        (
            f"{titles[source]} ({listed(dict.fromkeys(names), most=_MOST_NAMED)})"
            if any(name not in titles[source] for name in names)
            else titles[source]
            for source, names in parts.items()
        ),
        most=12,
    )
