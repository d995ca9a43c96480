"""`results.json`: every step's result, where each stock stands, and what is still open or was left out."""

import hashlib
import json
from collections.abc import Mapping

from analysis.study.cautions import with_cautions
from analysis.study.providers import data_read
from analysis.study.questions import open_questions, short_ids
from analysis.study.runner import Outcome
from analysis.study.standing import Standing, totals
from analysis.study.study import Study
from analysis.study.unused import unused_in
from analysis.version import VERSION

_LAST_KEY = ', "checksum": '


def results_bytes(study: Study, outcomes: Mapping[str, Outcome]) -> bytes:
    questions = open_questions(study)
    ids, told = short_ids(questions), with_cautions(study, outcomes)
    stocks = {study.stock_title(name): Standing(study, outcomes, name) for name in study.stocks}
    results = {
        "version": VERSION,
        "steps": {
            key: {**told[key].result.to_json(), "data": data_read(study, step.links)}
            for key, step in study.steps.items()
        },
        "stocks": {title: own.to_json() for title, own in stocks.items()},
        "totals": {
            name: {"value": value, "stocks": count} for name, (value, count) in totals(list(stocks.values())).items()
        },
        "questions": [
            {
                "id": ids[question.id],
                "text": question.text,
                "answers": list(question.answers),
                "labels": question.answers,
                "assumed": question.assumed or None,
            }
            for question in questions
        ],
        "unused": [entry._asdict() for entry in unused_in(study)],
    }
    return _signed(json.dumps(results, allow_nan=False)[:-1]).encode()


def is_as_written(text: str) -> bool:
    """The file holds its own checksum, since it may be written with no other beside it."""
    return _signed(text.rpartition(_LAST_KEY)[0]) == text


def _signed(unclosed: str) -> str:
    return f'{unclosed}{_LAST_KEY}"{hashlib.sha256(unclosed.encode()).hexdigest()}"}}'
