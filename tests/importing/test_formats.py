import io
import struct
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt

from analysis import FishwheelError
from analysis.importing import limits
from analysis.importing.formats import opening
from analysis.importing.workbook import read_file
from tests.helpers import said, write_workbook

ROWS = [["Year", "Harvest"], [2000, 5], [2001, 6]]


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def with_sheet_xml(path, change):
    with zipfile.ZipFile(write_workbook(path, Data=ROWS)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["xl/worksheets/sheet1.xml"] = change(members["xl/worksheets/sheet1.xml"])
    return zipped(path, members)


def xlsx(path):
    book = openpyxl.Workbook()
    for row in [[None, "Harvest"], ["Year", "Upper", "Mouth"], [2000, 5, "#DIV/0!"], [2001, 6, 7]]:
        book.active.append(row)
    book.active.merge_cells("B1:C1")
    book.active["B2"] = "North"
    book.save(path)


def xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    sheet.write_merge(0, 0, 1, 2, "Harvest")
    for row, values in enumerate([["Year", "North", "Mouth"], [2000, 5], [2001, 6, 7]], 1):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    sheet.row(2).set_cell_error(2, "#DIV/0!")
    book.save(str(path))


def ods(path):
    def cell(value, extra=""):
        typed = (
            f'office:value-type="float" office:value="{value}"'
            if isinstance(value, int)
            else 'office:value-type="string"'
        )
        return f"<table:table-cell {typed} {extra}><text:p>{value}</text:p></table:table-cell>"

    rows = [
        "<table:table-cell/>" + cell("Harvest", 'table:number-columns-spanned="2"') + "<table:covered-table-cell/>",
        cell("Year") + cell("North") + cell("Mouth"),
        cell(2000) + cell(5) + cell("#DIV/0!", 'calcext:value-type="error"'),
        cell(2001) + cell(6) + cell(7),
    ]
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    spaces += ' xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    body += '<table:table-row table:number-rows-repeated="1048572">'
    body += '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    body = f'<table:table table:name="Sheet">{body}</table:table>'
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    zipped(path, {"content.xml": content, "META-INF/manifest.xml": "application/vnd.oasis.opendocument.spreadsheet"})


def xlsb(path):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        start = struct.pack("<II", column, 0)
        if value == "#DIV/0!":
            return record(3, start + b"\x07")
        return record(6, start + text(value)) if isinstance(value, str) else record(5, start + struct.pack("<d", value))

    rows = [[None, "Harvest"], ["Year", "North", "Mouth"], [2000, 5, "#DIV/0!"], [2001, 6, 7]]
    data = b"".join(
        record(0, struct.pack("<I", row) + bytes(21)) + b"".join(cell(c, v) for c, v in enumerate(values) if v)
        for row, values in enumerate(rows)
    )
    sheet = record(129) + record(148, struct.pack("<4I", 0, 3, 0, 2)) + record(145) + data + record(146)
    book = record(131) + record(143) + record(156, bytes(8) + text("rId1") + text("Sheet")) + record(144) + record(132)
    links = '<Relationships><Relationship Id="rId1" Type="x/officeDocument" Target="{}"/></Relationships>'
    members = {"xl/workbook.bin": book, "xl/_rels/workbook.bin.rels": links.format("worksheets/sheet1.bin")}
    merge = record(176, struct.pack("<4I", 0, 0, 1, 2))
    zipped(
        path,
        {
            **members,
            "_rels/.rels": links.format("xl/workbook.bin"),
            "xl/worksheets/sheet1.bin": sheet + merge + record(130),
        },
    )


@pytest.mark.parametrize(
    ("ending", "write"), [("xlsx", xlsx), ("xlsm", xlsx), ("xls", xls), ("ods", ods), ("xlsb", xlsb)]
)
def test_each_workbook_format_keeps_merged_headings_and_error_cells(tmp_path, ending, write):
    write(path := tmp_path / f"book.{ending}")
    before = path.read_bytes()
    (reading,) = read_file(path)
    table = reading.tables[0]
    assert (table["fishery"], table["harvest"]) == (("North", "North", "Mouth", "Mouth"), (5, 6, None, 7))
    assert "C3 (#DIV/0!)" in said(reading, "warning")
    assert path.read_bytes() == before


def test_a_formula_never_calculated_is_reported(tmp_path):
    (reading,) = read_file(write_workbook(tmp_path / "a.xlsx", Data=[*ROWS, [2002, "=B2+B3"]]))
    assert reading.tables[0]["harvest"] == (5, 6, None)
    assert "B4 (a formula that was never calculated)" in said(reading, "warning")


def test_1904_dates(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for row in (["Date", "Live"], [date(2001, 7, 4), 5], [date(2001, 7, 14), 6]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_file(tmp_path / "a.xlsx")[0].tables[0]["date"][0] == date(2001, 7, 4)


def test_a_sheet_formatted_to_the_last_row_with_wrong_dimensions_and_a_stray_cell(tmp_path):
    stray = b'<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>'
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (row, row) for row in range(1_000_001, 1_048_577))
    path = with_sheet_xml(
        tmp_path / "a.xlsx",
        lambda xml: xml.replace(b"A1:B3", b"A1").replace(b"</sheetData>", stray + empty + b"</sheetData>"),
    )
    assert read_file(path)[0].tables[0]["harvest"] == (5, 6)


@pytest.mark.parametrize(
    ("text", "encoding", "site"),
    [
        ("Year;Site;Count\n2000;Rivière;1 234,5", "cp1252", "Rivière"),
        ("Year\tSite\tCount\n2000\tОзерная\t1234.5", "cp1251", "Озерная"),
        ("sep=|\nYear|Site|Count\n2000|Río|1,234.5", "utf-16-be", "Río"),
    ],
)
def test_encodings_and_separators(tmp_path, text, encoding, site):
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert read_file(tmp_path / "a.csv")[0].tables[0].records() == [{"year": 2000, "site": site, "count": 1234.5}]


def workbook_bytes():
    buffer = io.BytesIO()
    write_workbook(buffer, Data=ROWS)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "text"),
    [
        ("a.xlsx", workbook_bytes()[:2000], "damaged or cut short"),
        ("a.xls", opening._OLE + bytes(600), "damaged or cut short"),
        ("a.xlsx", opening._OLE + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
        ("a.csv", workbook_bytes(), "is named .csv but holds an .xlsx workbook"),
        ("a.xlsx", b"Year,Harvest\n2000,5\n", "is named .xlsx but holds plain text"),
        ("a.xls", b"<html><table></table></html>", "web or XML page"),
        ("a.csv", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "neither text nor a workbook"),
        ("a.csv", b"", "is empty"),
        ("~$a.xlsx", b"lock", "lock file"),
        ("a.csv", b"Year,Harvest\n2000,950\n2001,1,234\n", "line 3 has 3 fields under 2 headings"),
        ("a.csv", b'Year,Harvest\n2000,"5\n' + b"2001,6\n" * 9, "line 2: a quotation mark is never closed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files_say_why(tmp_path, name, content, text):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(FishwheelError, match=text):
        read_file(tmp_path / name)


@pytest.mark.parametrize(("ending", "write"), [("xlsx", xlsx), ("xls", xls), ("ods", ods), ("xlsb", xlsb)])
@pytest.mark.parametrize(
    ("module", "limit", "text"), [(limits, "MOST_CELLS", "filled cells"), (opening, "MOST_BYTES", "The limit is")]
)
def test_limits(tmp_path, monkeypatch, ending, write, module, limit, text):
    write(path := tmp_path / f"a.{ending}")
    monkeypatch.setattr(module, limit, 5)
    with pytest.raises(FishwheelError, match=text):
        read_file(path)


def test_a_small_file_that_unpacks_hugely_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "MOST_UNPACKED", 1_000_000)
    with pytest.raises(FishwheelError, match="unpacks to 2 MB"):
        read_file(with_sheet_xml(tmp_path / "a.xlsx", lambda xml: xml + b" " * 2_000_000))
