import pytest

from analysis.importing.formats.delimited import sheet_from_text
from analysis.importing.reading import Choices
from analysis.importing.workbook import read_all


@pytest.fixture
def read():
    """The tables of a sheet drawn as text, with | between cells."""

    def reader(text, name="data.csv", **choices):
        lines = [line.strip().replace("|", "\t") for line in text.strip("\n").splitlines()]
        return read_all([sheet_from_text("\n".join(lines), name)], Choices(**choices))

    return reader
