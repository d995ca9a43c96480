"""Opening a file by what it holds, and refusing plainly what cannot be read."""

import io
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path

from analysis.core.errors import Cancelled, FishwheelError
from analysis.core.files import contents_of, is_file, is_folder, read_bytes
from analysis.core.progress import Progress
from analysis.importing.formats.delimited import read_delimited
from analysis.importing.formats.ods import read_ods
from analysis.importing.formats.xls import read_xls
from analysis.importing.formats.xlsb import read_xlsb
from analysis.importing.formats.xlsx import read_xlsx
from analysis.importing.garbage import collector_paused
from analysis.importing.limits import MOST_BYTES, MOST_UNPACKED
from analysis.importing.sheet import Sheet

Reader = Callable[[bytes, str, Progress], list[Sheet]]
_TEXT, _OLE = "plain text", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_FORMATS: dict[str, tuple[Reader, tuple[str, ...]]] = {
    "an .xlsx workbook": (read_xlsx, (".xlsx", ".xlsm", ".xltx", ".xltm")),
    "an .xls workbook": (read_xls, (".xls",)),
    "an .xlsb workbook": (read_xlsb, (".xlsb",)),
    "an .ods workbook": (read_ods, (".ods",)),
    _TEXT: (read_delimited, (".csv", ".tsv", ".tab", ".txt")),
}


def files_in(path: Path) -> list[Path]:
    """The file itself, or the workbooks and text tables of a folder."""
    if not is_folder(path):
        return [path]
    endings = {ending for _, known in _FORMATS.values() for ending in known}
    found = [own for own in contents_of(path) if own.suffix.lower() in endings and not own.name.startswith(("~$", "."))]
    if is_file(path / "results.json") and is_file(path / "report.docx"):  # a report was exported here
        found = [own for own in found if own.name not in ("report.xlsx", "contents.txt", "checksums.txt")]
    if not found:
        raise FishwheelError(f"{path} holds no workbook or CSV file.")
    return found


def read_sheets(path: Path, progress: Progress | None = None) -> list[Sheet]:
    """The file is read once, whole, and closed. It is never written to."""
    if path.name.startswith("~$"):
        raise FishwheelError(f"{path.name} is Excel's lock file. Open {path.name[2:]} instead.")
    content = read_bytes(path, MOST_BYTES)
    if not content.strip():
        raise FishwheelError(f"{path.name} is empty.")
    try:
        held = _format_of(content, path.name)
        reader, endings = _FORMATS[held]
        if path.suffix.lower() not in endings and any(path.suffix.lower() in known for _, known in _FORMATS.values()):
            raise FishwheelError(
                f"{path.name} is named {path.suffix} but holds {held}. Rename it to end in {endings[0]}."
            )
        with warnings.catch_warnings(), collector_paused():
            warnings.simplefilter("ignore")  # the readers warn of features that hold no data
            return reader(content, path.name, progress or Progress())
    except (FishwheelError, Cancelled):
        raise
    except Exception as error:  # each library has its own errors for a damaged file, and none lists them all
        raise FishwheelError(f"{path.name} is damaged or cut short. Open it in Excel and save it again.") from error


def _format_of(content: bytes, name: str) -> str:
    locked = FishwheelError(f"{name} is protected by a password. Save a copy without one.")
    if content.startswith(_OLE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise locked
        return "an .xls workbook"
    if not content.startswith(b"PK\x03\x04"):
        if content.startswith(b"%PDF") or content.lstrip()[:14].lower().startswith((b"<html", b"<!doctype", b"<?xml")):
            raise FishwheelError(f"{name} is a PDF, web or XML page. Copy its table into Excel and save it as .xlsx.")
        return _TEXT
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if (size := sum(member.file_size for member in members)) > MOST_UNPACKED:
            raise FishwheelError(f"{name} unpacks to {size / 1e6:,.0f} MB. The limit is {MOST_UNPACKED / 1e6:,.0f} MB.")
        names = {member.filename for member in members}
        manifest = archive.read("META-INF/manifest.xml") if "META-INF/manifest.xml" in names else b""
        if b"encryption-data" in manifest or any(member.flag_bits & 1 for member in members):
            raise locked
    if "xl/workbook.bin" in names:
        return "an .xlsb workbook"
    if any(member.startswith("xl/") for member in names):
        return "an .xlsx workbook"
    if b"opendocument.spreadsheet" in manifest:
        return "an .ods workbook"
    raise FishwheelError(f"{name} is not a workbook. Fishwheel reads .xlsx, .xlsm, .xls, .xlsb, .ods, CSV and TSV.")
