"""Make the zip and the setup from PyInstaller's folder, and sign them: python -m installer.pack [MAKENSIS FLAG]..."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from analysis.catalogue import ROOT
from analysis.version import VERSION
from installer.signing import sign, signing_command

PROGRAMS = ROOT / "dist" / "Fishwheel"
_SETUP_LIMIT = 100_000_000  # bytes


def run(*command: str | Path) -> None:
    if status := subprocess.run(command, cwd=ROOT, check=False).returncode:
        sys.exit(f"{Path(command[0]).name} failed, with status {status}.")


def find_makensis() -> str:
    found = shutil.which("makensis") or shutil.which("makensis", path=r"C:\Program Files (x86)\NSIS")
    return found or sys.exit("Install NSIS 3.08 or later first: makensis was not found.")


def pack(programs: Path, *flags: str) -> None:
    """Write the zip and the setup beside the folder of programs."""
    archive, setup = (programs.with_name(f"Fishwheel-{VERSION}{ending}") for ending in (".zip", "-setup.exe"))
    # A build that fails must not leave an older one to be taken for its own.
    for file in (archive, setup):
        file.unlink(missing_ok=True)
    sign(*programs.glob("*.exe"))
    defines = {"VERSION": VERSION, "PROGRAMS": programs, "SETUP": setup}
    if signing_command():
        defines["PYTHON"] = sys.executable
    script = ROOT / "installer" / "fishwheel.nsi"
    run(find_makensis(), "-V2", "-WX", "-NOCD", *flags, *(f"-D{name}={own}" for name, own in defines.items()), script)
    sign(setup)
    if (size := setup.stat().st_size) >= _SETUP_LIMIT:
        sys.exit(f"{setup.name} is {size / 1e6:.1f} MB, and must be under {_SETUP_LIMIT / 1e6:.0f} MB.")
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        for file in sorted(programs.rglob("*")):
            zipped.write(file, file.relative_to(programs.parent))
    for file in (setup, archive):
        print(f"{file.name}: {file.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    pack(PROGRAMS, *sys.argv[1:])
