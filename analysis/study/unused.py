"""What was imported or offered, and that none of the study's numbers rest on."""

from analysis.core.words import listed
from analysis.salmon.kinds import COUNTS, HARVEST
from analysis.salmon.region_kinds import CAPACITIES, STATUS_UNITS, TREND_SERIES
from analysis.study.import_record import Import, Unused
from analysis.study.stock import Part
from analysis.study.study import Study

_OF_A_STOCK = (COUNTS, HARVEST, CAPACITIES, STATUS_UNITS, TREND_SERIES)


def unused_in(study: Study) -> list[Unused]:
    return [entry for record in study.imports.values() for entry in unused_of(study, record)]


def unused_of(study: Study, record: Import) -> list[Unused]:
    """What importing left out, and then those of its tables and columns that no stock or analysis reads today."""
    found, sources = list(record.unused), {key for stock in study.stocks.values() for key in stock.sources}
    read = study.upstream([*sources, *study.steps])
    named = {
        (series.link.source, name)
        for stock in study.stocks.values()
        for series in stock.series
        for name in (series.link.narrowing.names if series.part is Part.HARVEST else [series.link.narrowing.stock])
    }
    proposed = {key for stock in record.stocks for key in stock.sources}
    for data in (study.datasets[key] for key in record.datasets if key in study.datasets):
        place, kind = (data.about.file, data.about.sheet, data.about.range), data.table.kind
        if kind in (COUNTS, HARVEST) and data.id in sources:
            names = data.table.distinct("site" if kind is COUNTS else "fishery")
            if idle := [name for name in names if (data.id, name) not in named]:
                found.append(Unused(*place, f"No stock uses {listed(idle, most=40)}."))
        elif study.stocks and data.id not in read and (kind in _OF_A_STOCK or data.id in proposed):
            found.append(Unused(*place, f"No stock uses this table of {kind.title.lower()}."))
    return found
