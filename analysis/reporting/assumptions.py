"""What was assumed about the data, for a reader who was not asked the question and does not have the workbook."""

import re

from analysis.reporting.blocks import fluent
from analysis.study.choosing.versions import WHICH_VERSION
from analysis.study.import_record import Question

_CELL = r"[A-Z]{1,3}\d+(?::[A-Z]{1,3}\d+| \(#[^)]*\))"
_CELLS = rf"{_CELL}(?:, {_CELL})*(?: and (?:{_CELL}|\d+ more))?"
# By question, or by question and answer. `facts` is what the question's text says before it asks.
_STATEMENTS: dict[str | tuple[str, str], str] = {
    ("scale", "yes"): "The numbers at age did not add up to escapement plus harvest, and were used as proportions.",
    ("scale", "no"): "The numbers at age did not add up to escapement plus harvest, and were used as reported.",
    ("fill", "yes"): "{facts} Those years were estimated from the index.",
    ("fill", "no"): "{facts} The index was not used to estimate those years.",
    ("above", "yes"): "Some harvest was assumed to be of fish already counted, and was subtracted from the count.",
    ("above", "no"): "No harvest was assumed to be of fish already counted.",
    ("lines", "together"): "Odd-year and even-year pink salmon were analyzed as one stock.",
    ("zeros", "none"): "Counts of zero were taken to mean that there were no fish.",
    ("blanks", "unknown"): "Ages with no entry in the brood table were treated as missing.",
    ("broods", "finished"): "{facts} They were assumed to be complete.",
    ("wild", "all"): "Spawners of hatchery origin were counted with the wild spawners.",
    "closed": "{facts} It was assumed that {answer}.",
    "age": "{facts} Its fish were assumed to return {answer}.",
    "unit": "The reported numbers were assumed to be in {answer}.",
    "ages": "The numbers at age were taken to be {answer}.",
    "return": "The reported return was taken to be {answer}.",
    "series": "Of several series, the one taken as the escapement was {answer}.",
    "samples": "The age samples taken to stand for the run were these: {answer}.",
    "forecast": "{facts} The forecast was made from {answer}.",
}


def assumption(question: Question) -> str:
    facts, _, asked = question.text.rpartition(". ")
    facts, answer = facts and f"{facts}.", question.answers.get(question.assumed, question.assumed)
    if asked == WHICH_VERSION:
        statement = "{facts} The one used was {answer}."
    elif not answer:
        statement = "{facts} The question “{asked}” is still open."
    else:
        general = _STATEMENTS.get(question.key, "{facts} The answer assumed to “{asked}” was: {answer}.")
        statement = _STATEMENTS.get((question.key, question.assumed), general)
    return fluent(without_cells(statement.format(facts=facts, asked=asked, answer=answer).strip()))


def without_cells(words: str) -> str:
    return re.sub(rf":? {_CELLS}", "", re.sub(rf"^{_CELLS}", "Some cells", words))
