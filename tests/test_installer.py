"""Signing, packing and what the manual says of them. The setup itself is tried by installer/check-with-wine.sh."""

import re
import struct
import subprocess
import sys
import zipfile

import pytest

from analysis.catalogue import examples
from analysis.study.registry import METHODS
from analysis.version import VERSION
from installer import pack, signing
from tests.helpers import ROOT

# Where a program's header gives the size of its certificate table, by the PE format's magic number.
SIZE_AT = {0x10B: 0x40 + 24 + 132, 0x20B: 0x40 + 24 + 148}


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def write_program(path, magic=0x20B):
    """The header of an unsigned program. The rest is not zero, so that reading the wrong place finds a signature."""
    header = bytearray(b"\x01" * 512)
    struct.pack_into("<I", header, 0x3C, 0x40)
    struct.pack_into("<H", header, 0x40 + 24, magic)
    struct.pack_into("<I", header, SIZE_AT[magic], 0)
    path.write_bytes(header)
    return path


def sign_with(monkeypatch, code):
    monkeypatch.setenv("FISHWHEEL_SIGN", f'"{sys.executable}" -S -c "import sys; {code}" {{file}} hunter2')


def marks(magic=0x20B):
    return f"f = open(sys.argv[1], 'r+b'); f.seek({SIZE_AT[magic]}); f.write(b'S'); f.close()"


@pytest.fixture
def programs(tmp_path, monkeypatch):
    monkeypatch.delenv("FISHWHEEL_SIGN", raising=False)
    folder = tmp_path / "R&D builds" / "Fishwheel"
    (folder / "_internal").mkdir(parents=True)
    (folder / "_internal" / "library.dll").write_bytes(b"library")
    for name in ("fishwheel.exe", "Fishwheel-window.exe"):
        write_program(folder / name)
    return folder


@pytest.fixture
def defines(monkeypatch):
    """What a stand-in for makensis was told."""
    told = {}

    def makensis(*command):
        told.update(own[2:].split("=", 1) for own in map(str, command) if own.startswith("-D"))
        write_program(ROOT / told["SETUP"])

    monkeypatch.setattr(pack, "find_makensis", lambda: "makensis")
    monkeypatch.setattr(pack, "run", makensis)
    return told


@pytest.mark.parametrize("magic", SIZE_AT)
def test_any_command_signs_and_one_that_does_nothing_is_caught(programs, monkeypatch, magic):
    program = write_program(programs / "Uninstall.exe", magic)
    sign_with(monkeypatch, "pass")
    with pytest.raises(SystemExit, match=r"left Uninstall\.exe unsigned"):
        signing.sign(program)
    sign_with(monkeypatch, marks(magic))
    signing.sign(program)
    assert b"S" in program.read_bytes()


def test_makensis_hears_of_a_failed_signing_and_the_password_is_not_shown(programs, monkeypatch):
    sign_with(monkeypatch, "sys.exit(9)")
    command = [sys.executable, "-m", "installer.signing", programs / "fishwheel.exe"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == "The signing command failed on fishwheel.exe, with status 9.\n"


def test_a_signing_command_must_name_the_file(monkeypatch):
    monkeypatch.setenv("FISHWHEEL_SIGN", "signtool sign /a")
    with pytest.raises(SystemExit, match=r"must say \{file\}"):
        signing.signing_command()


@pytest.mark.parametrize("signed", [False, True])
def test_one_build_makes_the_setup_and_a_zip_of_the_same_programs(programs, defines, monkeypatch, signed):
    if signed:
        sign_with(monkeypatch, marks())
    pack.pack(programs)
    with zipfile.ZipFile(programs.with_name(f"Fishwheel-{VERSION}.zip")) as zipped:
        assert zipped.read("Fishwheel/_internal/library.dll") == b"library"
        made = [zipped.read(f"Fishwheel/{name}.exe") for name in ("fishwheel", "Fishwheel-window")]
    made.append(programs.with_name(f"Fishwheel-{VERSION}-setup.exe").read_bytes())
    assert [b"S" in own for own in made] == [signed] * 3
    assert ("PYTHON" in defines, defines["VERSION"]) == (signed, VERSION)


def test_a_setup_that_is_too_large_fails_the_build_and_leaves_no_older_zip(programs, defines, monkeypatch):
    pack.pack(programs)
    monkeypatch.setattr(pack, "_SETUP_LIMIT", 512)
    with pytest.raises(SystemExit, match="must be under"):
        pack.pack(programs)
    assert not list(programs.parent.glob("*.zip"))


def test_the_self_test_runs_every_method():
    assert {step["method"] for own in examples().values() for step in own.description["steps"]} == set(METHODS)


def test_the_manual_gives_every_flag_and_exit_status_of_the_setup():
    script, page = read("installer/fishwheel.nsi"), read("docs/install.md")
    statuses = re.findall(r"!define EXIT_\w+ (\d+)", script)
    assert re.findall(r"^\| (\d+) \|", page, re.MULTILINE) == ["0", "1", *statuses]
    assert set(re.findall(r"^\| `(/\w+)`", page, re.MULTILINE)) == set(re.findall(r'\$R2 == "(/\w+)"', script))
    assert r'\Uninstall.exe" /S _?=' in page


def test_the_release_notes_open_with_this_version():
    assert re.findall(r"^## Fishwheel (\d+\.\d+\.\d+)$", read("docs/release-notes.md"), re.MULTILINE)[0] == VERSION


def test_the_release_workflow_uses_no_action_built_for_node_20():
    first_on_node_24 = {"checkout": 5, "setup-python": 6, "upload-artifact": 6}
    used = dict(re.findall(r"uses: actions/([\w-]+)@v(\d+)", read(".github/workflows/release.yml")))
    assert used.keys() == first_on_node_24.keys()
    assert all(int(used[name]) >= first for name, first in first_on_node_24.items())
