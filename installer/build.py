"""Build the setup program on Windows, with Python and NSIS installed: py -m installer.build

With FISHWHEEL_CERTIFICATE (a .pfx file) and FISHWHEEL_CERTIFICATE_PASSWORD set, and signtool on the path, it signs.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

from analysis.catalogue import ROOT
from analysis.version import VERSION


def main() -> None:
    folder, programs = ROOT / "build" / "venv", ROOT / "dist" / "Fishwheel"
    makensis = shutil.which("makensis") or shutil.which("makensis", path=r"C:\Program Files (x86)\NSIS")
    if not makensis:
        sys.exit("Install NSIS 3 first: makensis was not found.")
    venv.create(folder, with_pip=True, clear=True)
    python = folder / "Scripts" / "python.exe"
    _run(python, "-m", "pip", "install", "-q", "-r", "requirements-dev.txt")
    _run(python, "-m", "PyInstaller", "--noconfirm", "build.spec")
    _run(programs / "fishwheel.exe", "self-test")
    _sign(*programs.glob("*.exe"))
    _run(makensis, "-V2", f"-DVERSION={VERSION}", ROOT / "installer" / "fishwheel.nsi")
    _sign(ROOT / "dist" / f"Fishwheel-{VERSION}-setup.exe")


def _run(*command: str | Path) -> None:
    # Only the program is named on failure, because its arguments may hold the certificate's password.
    if subprocess.run(command, cwd=ROOT, check=False).returncode:
        sys.exit(f"{Path(command[0]).name} failed.")


def _sign(*files: Path) -> None:
    if certificate := os.environ.get("FISHWHEEL_CERTIFICATE"):
        server = os.environ.get("FISHWHEEL_TIMESTAMP_URL")
        stamp = ("/tr", server, "/td", "SHA256") if server else ()
        password = os.environ["FISHWHEEL_CERTIFICATE_PASSWORD"]
        _run("signtool", "sign", "/fd", "SHA256", "/f", certificate, "/p", password, *stamp, *files)


if __name__ == "__main__":
    main()
