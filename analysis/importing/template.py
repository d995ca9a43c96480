"""A blank workbook with a sheet for each kind of table: headings, a line of help, and checks on what is typed."""

from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from analysis.core.checks import FIRST_YEAR, LAST_YEAR
from analysis.core.columns import Column, Kind
from analysis.core.files import write_bytes
from analysis.core.units import Unit
from analysis.core.workbooks import saved_bytes
from analysis.importing.sheet import column_letter
from analysis.salmon.kinds import KINDS

HEADER_ROW, _LAST_ROW = 3, 5000
_FORMATS = {Unit.DATE: "yyyy-mm-dd", Unit.FISH: "#,##0", Unit.PERCENT: "0.0%"}


def save_template(path: Path) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    for kind in KINDS.values():
        if kind.columns:
            _lay_out(book.create_sheet(kind.title), kind)
    write_bytes(path, saved_bytes(book))


def template_columns(kind: Kind) -> list[Column]:
    ages = kind.pick(*kind.family.usual) if kind.family else []
    last = [column for column in kind.columns if column.name in ("recruits", "note")]
    return [*(column for column in kind.columns if column not in last), *ages, *last]


def _lay_out(sheet: Worksheet, kind: Kind) -> None:
    ages = " Change the ages to suit, as in Age 2 or Age 1.3." if kind.by_age else ""
    sheet["A1"] = f"{kind.help} Bold columns are needed. A blank means unknown.{ages}"
    sheet["A1"].font = Font(italic=True, color="555555")
    for index, column in enumerate(template_columns(kind)):
        letter = column_letter(index)
        cell = sheet.cell(HEADER_ROW, index + 1, column.label)
        cell.font, cell.border = Font(bold=column.required), Border(bottom=Side(style="thin"))
        cell.alignment = Alignment(horizontal="right" if column.unit.numeric else "left")
        sheet.column_dimensions[letter].width = max(12, len(column.label) + 3)
        sheet.column_dimensions[letter].number_format = _FORMATS.get(column.unit, "General")
        check = _validation(column)
        check.add(f"{letter}{HEADER_ROW + 1}:{letter}{_LAST_ROW}")
        sheet.add_data_validation(check)
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"


def _validation(column: Column) -> DataValidation:
    check = DataValidation(allow_blank=True, showErrorMessage=True, showInputMessage=True)
    check.promptTitle, check.prompt = column.label, column.help
    if column.unit is Unit.YEAR:
        check.type, check.formula1, check.formula2 = "whole", str(FIRST_YEAR), str(LAST_YEAR)
        check.error = "Enter a four-digit year."
    elif column.unit is Unit.DATE:
        check.type, check.operator, check.formula1, check.error = "date", "greaterThan", "366", "Enter a date."
    elif column.unit.numeric:
        check.type, check.formula1, check.formula2 = (
            "decimal",
            "-1E+13" if column.signed else "0",
            str(column.most or 1e13),
        )
        check.error = (
            f"Enter a number{'' if column.signed else ' of 0 or more'}, or leave the cell blank if it is unknown."
        )
    return check
