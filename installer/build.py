"""Build the setup program and the zip on Windows, with Python and NSIS installed: py -m installer.build

With FISHWHEEL_SIGN set, as installer/signing.py describes, it signs the programs, the uninstaller and the setup.
"""

import venv

from analysis.catalogue import ROOT
from installer.pack import PROGRAMS, find_makensis, pack, run
from installer.signing import signing_command


def main() -> None:
    # Either may refuse, which should not wait for the slow steps.
    find_makensis()
    signing_command()
    folder = ROOT / "build" / "venv"
    venv.create(folder, with_pip=True, clear=True)
    python = folder / "Scripts" / "python.exe"
    run(python, "-m", "pip", "install", "-q", "-r", "requirements-dev.txt")
    run(python, "-m", "PyInstaller", "--noconfirm", "build.spec")
    run(PROGRAMS / "fishwheel.exe", "self-test")
    pack(PROGRAMS)


if __name__ == "__main__":
    main()
