"""A study's questions: those that its imports asked, and those that each stock's parts raise."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from analysis.core.errors import FishwheelError
from analysis.core.messages import Message
from analysis.core.words import listed, slug, spans
from analysis.salmon import yearly
from analysis.salmon.kinds import AGES
from analysis.study.choosing.names import is_broodstock, may_be_above_count
from analysis.study.import_record import Import, Question
from analysis.study.imports import imported, reopened
from analysis.study.planning.parts import Parts
from analysis.study.providers import data_read
from analysis.study.stock import SPECIES, Part, Series, Stock
from analysis.study.stock_edits import changed, split_into_lines
from analysis.study.study import Study

_LEAST_PAIRS = 4


class _Own(NamedTuple):
    """A question about one stock, with what each answer does to it."""

    key: str
    text: str
    answers: Mapping[str, str]
    assumed: str
    effect: Callable[[Stock, str], Stock]
    doubtful: bool = True


def questions_of(study: Study, stock: str | None = None) -> list[Question]:
    """Open or not. With a stock, only those that its numbers rest on."""
    stocks = list(study.stocks.values()) if stock is None else [study.stocks[stock]]
    found = [
        question
        for record in study.imports.values()
        for question in record.questions
        if _still_matters(study, question, stocks)
    ]
    for own in stocks:
        for asked in _about(study, own):
            name, is_open = f"{asked.key}:{slug(own.name)}", asked.doubtful and asked.key not in own.settled
            found.append(Question(name, asked.text, asked.answers, asked.assumed, (own.found_as or own.name,), is_open))
    return found


def open_questions(study: Study, stock: str | None = None) -> list[Question]:
    return [question for question in questions_of(study, stock) if question.open]


def short_ids(questions: list[Question]) -> dict[str, str]:
    """Each question's id as it is shown: just its key, unless another has the same."""
    keys = [question.key for question in questions]
    return {question.id: question.key if keys.count(question.key) == 1 else question.id for question in questions}


def needs_rereading(study: Study, question: Question, answer: str) -> bool:
    return any(question in record.questions for record in study.imports.values()) and answer != question.assumed


def answered(study: Study, name: str, answer: str) -> tuple[Study, list[Message]]:
    """With an answer given to the question of this id, or to every question with this key."""
    messages: list[Message] = []
    for record in list(study.imports.values()):
        if asked := [question for question in record.questions if name in (question.id, question.key)]:
            if all(question.assumed == answer for question in asked):
                study = _confirmed(study, record, asked)
            else:
                draft = reopened(study, record).answering({question.id: answer for question in asked})
                study, messages = imported(study, draft)
    for stock in list(study.stocks.values()):
        for own in _about(study, stock):
            if name in (own.key, f"{own.key}:{slug(stock.name)}"):
                study = _with_answer(study, stock.name, own, answer)
    return study, messages


def _with_answer(study: Study, name: str, own: _Own, answer: str) -> Study:
    choice = next((option for option in own.answers if option.lower() == answer.strip().lower()), None)
    if choice is None:
        raise FishwheelError(f"“{answer}” does not answer “{own.text}” Choose {listed(own.answers, 'or')}.")
    stock = own.effect(study.stocks[name], choice)
    study = changed(study, replace(stock, settled=stock.settled | {own.key}))
    return split_into_lines(study, name) if (own.key, choice) == ("lines", "apart") else study


def _confirmed(study: Study, record: Import, asked: list[Question]) -> Study:
    """Agreeing with what was assumed changes no number, so the files need not be at hand."""
    answers = {**record.picks.answers, **{question.id: question.assumed for question in asked}}
    questions = tuple(replace(own, open=False) if own in asked else own for own in record.questions)
    record = replace(record, picks=replace(record.picks, answers=answers), questions=questions)
    for question in asked:
        for data in [data for data in study.datasets.values() if data.about.block in question.tables]:
            warnings = tuple(text for text in data.warnings if not is_question(text, question))
            source = data.source and replace(
                data.source,
                choices=replace(
                    data.source.choices, answers={**data.source.choices.answers, question.key: question.assumed}
                ),
            )
            study = study.with_dataset(replace(data, warnings=warnings, source=source))
    return replace(study, imports={**study.imports, record.id: record})


def is_question(warning: str, question: Question) -> bool:
    """Whether a table's warning only repeats this question about it."""
    return bool(question.tables) and question.text.endswith(warning.partition(" Assumed:")[0])


def _still_matters(study: Study, question: Question, stocks: list[Stock]) -> bool:
    if question.tables and not any(data.about.block in question.tables for data in study.datasets.values()):
        return False
    if question.tables and not question.stocks:
        return len(stocks) == len(study.stocks)
    ours = (stock for stock in stocks if (stock.found_as or stock.name) in question.stocks)
    return not question.stocks or any(question.part not in stock.settled for stock in ours)


def _about(study: Study, stock: Stock) -> Iterator[_Own]:
    parts, name = Parts(study, stock), study.stock_title(stock.name)
    for ask in (_fill, _late_fisheries, _above_count, _scale, _age, _lines):
        yield from ask(parts, name)
    species = {own.lower(): own for own in SPECIES}
    text = f"What species is {name}?"
    yield _Own("species", text, species, stock.species.lower(), lambda s, a: replace(s, species=species[a]), False)


def _fill(parts: Parts, name: str) -> Iterator[_Own]:
    counted = {year for series in parts.counts for year in parts.counted_years(series.link)}
    usable = [own for own in parts.indices if len(counted & set(parts.counted_years(own.link))) >= _LEAST_PAIRS]
    gaps = {year for own in usable for year in parts.counted_years(own.link)} - counted
    if gaps and not parts.fitted_whole:
        index = data_read(parts.study, [own.link for own in usable])
        when = spans(gaps) if len(spans(gaps)) < 30 else f"{len(gaps)} years from {min(gaps)} to {max(gaps)}"
        text = f"{name} has no count in {when}, but has an index then: {index}. Fill those years from it?"
        answers = {"yes": "fill them, by the ratio of count to index", "no": "use only the counted years"}
        yield _Own("fill", text, answers, "yes" if parts.stock.fill else "no", lambda s, a: replace(s, fill=a == "yes"))


def _late_fisheries(parts: Parts, name: str) -> Iterator[_Own]:
    tables = {own: parts.table(own.link) for own in parts.fisheries if own.assumed}
    starts = {own: min(yearly.catches(table), default=0) for own, table in tables.items() if table}
    late = {own: year for own, year in starts.items() if year > min(parts.count_years, default=9999)}

    def settled(stock: Stock, answer: str) -> Stock:
        series = (
            replace(own, link=own.link.narrowed(first=late[own] if answer == "none" else None)) if own in late else own
            for own in stock.series
        )
        return replace(stock, series=tuple(series))

    if late and parts.builds_runs:
        when = listed(f"{data_read(parts.study, [own.link])} before {year}" for own, year in late.items())
        answers = {"none": "there was no such fishery", "unknown": "there was one, and its catch is unknown"}
        assumed = "none" if all(own.link.narrowing.first for own in late) else "unknown"
        yield _Own("closed", f"There is no catch for {when}. Why is that?", answers, assumed, settled)


def _above_count(parts: Parts, name: str) -> Iterator[_Own]:
    def in_doubt(series: Series) -> bool:
        fishery = "".join(series.link.narrowing.names)
        at_the_weir = is_broodstock(fishery) and (series.above_count or "above" in parts.stock.settled)
        return at_the_weir or may_be_above_count(fishery)

    maybe = list(filter(in_doubt, parts.fisheries))

    def settled(stock: Stock, answer: str) -> Stock:
        series = (replace(own, above_count=answer == "yes") if own in maybe else own for own in stock.series)
        return replace(stock, series=tuple(series))

    if maybe and parts.builds_runs:
        fisheries = listed(dict.fromkeys(own.link.narrowing.names[0] for own in maybe))
        answers = {"yes": "take it off the count to get the spawners", "no": "the count is the spawners"}
        above = all(own.above_count for own in maybe)
        text = f"Was the catch of {fisheries} taken from fish that had already been counted?"
        yield _Own(
            "above", text, answers, "yes" if above else "no", settled, doubtful=not above or is_broodstock(fisheries)
        )


def _scale(parts: Parts, name: str) -> Iterator[_Own]:
    doubted = next((own for own in parts.stock.series if own.assumed and own.part in (Part.AGES, Part.RETURNS)), None)
    if doubted is None:
        return

    def settled(stock: Stock, answer: str) -> Stock:
        part, kind = (Part.AGES, AGES.name) if answer == "yes" else (Part.RETURNS, "")
        series = Series(part, doubted.link.narrowed(kind=kind), assumed=True)
        return replace(stock, series=(*(own for own in stock.series if own != doubted), series))

    table = data_read(parts.study, [doubted.link])
    answers = {"yes": "use them as proportions of the run", "no": "use them as they are written"}
    text = f"The fish at age in {table} do not add up to escapement plus harvest. Scale them to the run?"
    yield _Own("scale", text, answers, "yes" if doubted.part is Part.AGES else "no", settled)


def _age(parts: Parts, name: str) -> Iterator[_Own]:
    """Most coho come back at one age, so for them it is worth asking."""
    stock = parts.stock
    if not parts.ages and not stock.link(Part.RETURNS) and (parts.has_runs or stock.link(Part.RECRUITS)):
        answers = {str(age): f"all at age {age}" for age in range(2, 7)} | {"several": "at several ages"}
        yield _Own(
            "age",
            f"{name} has no age samples. At what age do its fish come back?",
            answers,
            str(stock.return_age or ""),
            lambda own, answer: replace(own, age_at_return=int(answer) if answer.isdigit() else None),
            doubtful=stock.species == "coho" and not stock.age_at_return and not parts.has_recruits,
        )


def _lines(parts: Parts, name: str) -> Iterator[_Own]:
    stock = parts.stock
    tables = (parts.table(series.link) for series in stock.series if series.part is not Part.HARVEST)
    seen = {year % 2 for table in tables if table for year, fish in yearly.escapements(table).items() if fish}
    if stock.species == "pink" and stock.line == "all" and len(seen) == 2:
        answers = {"apart": "make them two stocks", "together": "keep them as one"}
        text = f"Odd-year and even-year pink salmon never interbreed, and {name} has both. Analyze them apart?"
        yield _Own("lines", text, answers, "together", lambda own, _: own)
