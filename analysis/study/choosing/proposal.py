"""What importing a set of readings would do: the tables it would keep, the stocks they make, and what it must ask."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from analysis.core.checks import find_problems
from analysis.core.columns import PLAIN, Column
from analysis.core.words import listed, slug
from analysis.importing.reading import Reading
from analysis.salmon.region_kinds import CAPACITIES, STATUS_UNITS, TREND_SERIES
from analysis.study.choosing.asking import Asker
from analysis.study.choosing.gathering import Gathering
from analysis.study.choosing.names import about, is_superseded
from analysis.study.datasets import Files, datasets_of
from analysis.study.import_record import Import, Picks, Question, Unused
from analysis.study.planning.field_steps import FIRST_STEPS, with_field_steps
from analysis.study.study import Dataset, Step, Study

_MUCH_SCRATCH = 0.25


@dataclass(frozen=True)
class Proposal:
    record: Import
    datasets: Mapping[str, Dataset]
    steps: Mapping[str, Step]
    reasons: Mapping[Reading, str]
    """For each reading that is left out, why."""
    unanswered: Sequence[Reading]
    """Those that it would use, but that cannot be read until a question is answered."""


def propose(study: Study, files: Files, readings: Sequence[Reading], picks: Picks, revising: str = "") -> Proposal:
    """`revising` names an earlier import of these files, which is proposed afresh as if it had not been made."""
    old = study.imports.get(revising, Import(revising or f"import-{len(study.imports) + 1}"))
    base = _before(study, old)
    blocks = {reading: about(reading).block for reading in readings}
    reasons = _dismissed(readings, {reading: picks.ticks.get(blocks[reading]) for reading in readings})
    kept = [reading for reading in readings if reading not in reasons]
    ids = {(data.about.block, data.table.kind.name): key for key in old.datasets if (data := study.datasets.get(key))}
    tables = datasets_of(base, kept, files, ids, taken={*study.datasets, *study.steps} - set(old.steps))
    every = {data.id: data for own in tables.values() for data in own}
    trial = replace(base, datasets={**base.datasets, **every})
    spare = [key for key in base.datasets if not base.downstream(key) and key not in _in_stocks(base)]
    forced = {data.id for reading in kept if picks.ticks.get(blocks[reading]) for data in tables[reading]}

    working = _working_files(readings)
    # In a working file, daily counts and surveys are the working behind its annual tables, if it has those.
    annual = Gathering(trial, [*spare, *every], [], working, Asker({}))
    behind = annual.working & {every[key].about.file for stock in annual.stocks for key in stock.sources & set(every)}
    field_data = [key for key, data in every.items() if key in forced or data.about.file not in behind]
    trial = with_field_steps(trial, _soundest(trial, [*spare, *field_data], annual.working))
    steps = [key for key in trial.steps if key not in base.steps]
    asker = Asker(picks.answers)
    gathering = Gathering(trial, [*spare, *every], steps, annual.working, asker, forced)

    used = {key for stock in gathering.stocks for key in stock.sources}
    if len(files.paths) > 1 and gathering.stocks:  # among several files, another creek's daily counts are no concern
        steps = [key for key in steps if key in trial.upstream(used) or not _is_of_others(trial, key, used)]
    used = trial.upstream([*used, *steps]) | forced
    used |= {key for key, data in every.items() if _is_worth_keeping(data, every, used, gathering)}
    datasets = _plainly_titled([data for key, data in every.items() if key in used], base)
    for reading in kept:
        if not any(data.id in used for data in tables[reading]):
            reasons[reading] = _why(tables[reading][0], gathering)
    _ask_of_readings(asker, {reading: tables[reading] for reading in kept if reading not in reasons}, gathering, trial)
    record = Import(
        old.id,
        files.digests,
        files.pasted,
        picks,
        datasets=tuple(datasets),
        steps=tuple(steps),
        stocks=tuple(gathering.stocks),
        questions=asker.questions,
        unused=tuple(_unused(readings, reasons, tables, used, gathering)),
    )
    unanswered = [reading for reading in kept if reading not in reasons and reading.unanswered]
    return Proposal(record, datasets, {key: trial.steps[key] for key in steps}, reasons, unanswered)


def _before(study: Study, old: Import) -> Study:
    for key in (*old.steps, *old.datasets):
        study = study.without(key)
    founded = {stock.found_as for stock in old.stocks}
    stocks = {name: own for name, own in study.stocks.items() if own.series or own.found_as not in founded}
    return replace(study, stocks=stocks)


def _in_stocks(study: Study) -> set[str]:
    return {key for stock in study.stocks.values() for key in stock.sources}


def _is_plain(reading: Reading) -> bool:
    return reading.tables[0].kind is PLAIN


def _is_set_aside(reading: Reading) -> bool:
    return reading.sheet.hidden or is_superseded(reading.sheet.name)


def _dismissed(readings: Sequence[Reading], ticks: Mapping[Reading, bool | None]) -> dict[Reading, str]:
    """The readings that are not even considered. A file with nothing better is taken as it is."""
    reasons: dict[Reading, str] = {}
    known = {r.sheet.file for r in readings if not _is_plain(r) and not r.repeats}
    current = {r.sheet.file for r in readings if not _is_plain(r) and not r.repeats and not _is_set_aside(r)}
    for reading in readings:
        if ticks[reading] is not None:
            reasons |= {} if ticks[reading] else {reading: "It was unticked."}
        elif reading.repeats:
            reasons[reading] = reading.messages[0].text
        elif _is_plain(reading) and (reading.sheet.file in known or (known and len(readings) > 1)):
            reasons[reading] = "Its columns are of no kind that an analysis reads."
        elif _is_set_aside(reading) and reading.sheet.file in current:
            reasons[reading] = (
                "Its sheet is hidden." if reading.sheet.hidden else "Its sheet's name says not to use it."
            )
    return reasons


def _working_files(readings: Sequence[Reading]) -> set[str]:
    """Those with sheets set aside, or with much that is no table or cannot be read."""
    everything = Counter(reading.sheet.file for reading in readings)
    scratch = Counter(r.sheet.file for r in readings if _is_plain(r) or find_problems(r.tables[0]))
    much = {file for file, count in scratch.items() if count >= max(2, _MUCH_SCRATCH * everything[file])}
    return much | {r.sheet.file for r in readings if _is_set_aside(r) and everything[r.sheet.file] > 1}


def _soundest(study: Study, tables: list[str], working: set[str]) -> list[str]:
    """A table with a bad cell is worked on so that the error names it, unless it is one of much scratch."""
    found = (study.datasets[key] for key in tables)
    return [data.id for data in found if data.about.file not in working or not find_problems(data.table)]


def _is_of_others(study: Study, step: str, used: set[str]) -> bool:
    """Whether a step works on a file whose annual table already gives a stock its counts."""
    files = {study.datasets[key].about.file for key in used if key in study.datasets}
    return all(study.datasets[key].about.file in files for key in study.upstream([step]) if key in study.datasets)


def _is_worth_keeping(data: Dataset, every: Mapping[str, Dataset], used: set[str], gathering: Gathering) -> bool:
    """A tidy workbook is kept whole. So is the best of a file that was given and has found no use yet."""
    file = data.about.file
    if gathering.why_unused(data.id):
        return False
    if data.table.kind in (CAPACITIES, STATUS_UNITS, TREND_SERIES):
        return True
    if file not in gathering.working and len({own.about.file for own in every.values()}) == 1:
        return True
    idle_file = all(own.about.file != file for key, own in every.items() if key in used)
    return idle_file and (data.table.kind is not PLAIN or all(own.table.kind is PLAIN for own in every.values()))


def _plainly_titled(tables: list[Dataset], study: Study) -> dict[str, Dataset]:
    """A table's range is in its title only if it must be told from another that is kept."""
    titles = {data.id: data.table.title.replace(f" ({data.about.range})", "", 1) for data in tables}
    taken = [*titles.values(), *(data.table.title for data in study.datasets.values())]
    return {
        data.id: replace(data, table=replace(data.table, title=titles[data.id]))
        if taken.count(titles[data.id]) == 1
        else data
        for data in tables
    }


def _why(data: Dataset, gathering: Gathering) -> str:
    kind = data.table.kind
    if reason := gathering.why_unused(data.id):
        return reason
    if problems := find_problems(data.table):
        return f"It cannot be read as it stands. {problems[0].text}"
    if kind is PLAIN:
        return f"No analysis reads {listed(f'“{column.label}”' for column in _number_columns(data))}."
    if kind in FIRST_STEPS:
        return f"The annual tables are used, and not these {kind.title.lower()}."
    names = listed((stock.name for stock in gathering.stocks), "or", most=3)
    return f"Read as {kind.title.lower()}, which the other tables leave no part for, or which is not of {names}."


def _number_columns(data: Dataset) -> list[Column]:
    columns = [column for column in data.table.columns if column.name not in ("year", "brood_year")]
    undated = [column for column in columns if column.label.lower() != "date"]
    return [column for column in columns if column.unit.numeric] or undated or columns


def _unused(
    readings: Sequence[Reading],
    reasons: Mapping[Reading, str],
    tables: Mapping[Reading, list[Dataset]],
    used: set[str],
    gathering: Gathering,
) -> list[Unused]:
    found = []
    for reading in readings:
        place = reading.sheet.file, reading.sheet.name
        if reading in reasons:
            found.append(Unused(*place, str(reading.area), reasons[reading]))
            continue
        for data in tables[reading]:
            if data.id not in used or (data.table.kind is PLAIN and len(tables[reading]) > 1):
                found.append(Unused(*place, str(reading.area), _why(data, gathering)))
        whole_columns = (own for own in reading.skipped if own.area in {column.area for column in reading.columns})
        found += [Unused(*place, str(area), f"{reason}.") for area, reason in whole_columns]
    return found


def _ask_of_readings(asker: Asker, tables: Mapping[Reading, list[Dataset]], gathering: Gathering, study: Study) -> None:
    """The importer's own questions about the tables that are used, each with the stocks that rest on it."""
    for reading, own in tables.items():
        keys = {data.id for data in own}
        stocks = tuple(stock.found_as for stock in gathering.stocks if keys & study.upstream(stock.sources))
        for asked in reading.questions:
            name = f"{asked.key}:{slug(own[0].about.where)}"
            is_open = asked.key not in reading.choices.answers
            text = f"{own[0].about.where}: {asked.text}"
            asker.add(Question(name, text, asked.options, asked.answer, stocks, is_open, tables=(own[0].about.block,)))
