"""Sign programs with whatever command the publisher's key needs: python -m installer.signing FILE...

FISHWHEEL_SIGN holds a shell command that signs {file} in place. makensis runs this module on the uninstaller.
"""

import os
import shlex
import struct
import subprocess
import sys
from pathlib import Path

_PLACEHOLDER = "{file}"


def signing_command() -> str:
    """The publisher's command, which is empty for an unsigned build."""
    command = os.environ.get("FISHWHEEL_SIGN", "").strip()
    if command and _PLACEHOLDER not in command:
        sys.exit(f"FISHWHEEL_SIGN must say {_PLACEHOLDER} where the file's name goes.")
    return command


def sign(*files: Path) -> None:
    if not (command := signing_command()):
        return
    for file in files:
        quoted = f'"{file}"' if os.name == "nt" else shlex.quote(str(file))
        # The command is never shown, because it may hold a password.
        if status := subprocess.run(command.replace(_PLACEHOLDER, quoted), shell=True, check=False).returncode:
            sys.exit(f"The signing command failed on {file.name}, with status {status}.")
        if not _has_signature(file):
            sys.exit(f"The signing command left {file.name} unsigned.")


def _has_signature(file: Path) -> bool:
    """Whether the program's header gives a size for its certificate table, the fifth of its data directories."""
    program = file.read_bytes()
    optional_header = struct.unpack_from("<I", program, 0x3C)[0] + 24
    is_64_bit = struct.unpack_from("<H", program, optional_header)[0] == 0x20B
    directories = optional_header + (112 if is_64_bit else 96)
    return bool(struct.unpack_from("<I", program, directories + 4 * 8 + 4)[0])


if __name__ == "__main__":
    sign(*map(Path, sys.argv[1:]))
