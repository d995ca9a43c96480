"""A one-page Word announcement of a run forecast."""

import io

from docx.shared import Inches, Pt

from analysis.core.units import Unit, fish, show
from analysis.core.words import counted, spans
from analysis.reporting.contents import Section
from analysis.reporting.layout import lay_out
from analysis.reporting.word import TEXT_WIDTH, add_paragraph, new_document
from analysis.reporting.word_table import add_table

_MOST_AGES = 6


def _about(number: float | None) -> str:
    """To three digits, since more would claim a precision that no forecast has."""
    return fish(number and float(f"{number:.3g}"))


def announcement_bytes(section: Section, name: str, picture: bytes) -> bytes:
    result, settings = section.result, section.step.settings
    value, by_age, past = result.values, result.tables["by_age"], result.tables["hindcast"]
    document = new_document(title := f"{value['year']} run forecast: {section.step.stock or name}")
    document.styles["Normal"].font.size = Pt(11)
    add_paragraph(document, title, "Title")
    ages = f" of total ages {spans(settings.ages)}" if settings.ages else ""
    text = (
        f"The forecast is {_about(value['forecast'])} fish{ages}. It is a median: "
        "the run is as likely to be larger as smaller."
    )
    if value["lower"] is not None:
        text += f" There is an 80% chance of a run between {_about(value['lower'])} and {_about(value['upper'])}."
    add_paragraph(document, text)
    if (chance := value.get("chance_of_goal")) is not None:
        odds = "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"
        surplus = [_about(value[f"surplus{end}"]) for end in ("", "_lower", "_upper")]
        add_paragraph(
            document,
            f"With no fishing, the chance of reaching the goal of {fish(value['goal'])} spawners is {odds}. "
            f"The harvestable surplus is {surplus[0]} fish, with a range of {surplus[1]} to {surplus[2]}.",
        )
    if value["mape"] is not None:
        text = f"Tried on {counted(len(past), 'past year')}, using only earlier returns each time, the same method"
        add_paragraph(document, f"{text} missed by {show(value['mape'], Unit.PERCENT)} on average.")
    main = sorted(sorted(range(len(by_age) - 1), key=lambda at: -by_age["forecast"][at])[:_MOST_AGES])
    cut = " Smaller age classes are in the total but not listed." * (len(main) < len(by_age) - 1)
    add_paragraph(document, f"Forecast by age.{cut}", "Caption").paragraph_format.space_before = Pt(4)
    add_table(document, lay_out(by_age.take([*main, len(by_age) - 1])), TEXT_WIDTH)
    figure = document.add_paragraph()
    figure.paragraph_format.space_before = Pt(8)
    figure.add_run().add_picture(io.BytesIO(picture), width=Inches(5.2))
    for line in (*by_age.notes, *(f"Caution. {m.text}" for m in result.messages if m.level == "warning")):
        add_paragraph(document, line, "Table Note")
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()
