# Sourced by the two scripts beside it: a Wine prefix under build/, on a virtual screen of its own.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
work=$PWD/build/wine
mkdir -p "$work"
export WINEPREFIX=$work/prefix WINEDEBUG=-all
# Wine's debugger would turn a crash into a hang. The last two DLLs are replaced by build-with-wine.sh.
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase,mscms=n,b'
unset PYTHONPATH

read -r screen < <(exec Xvfb -displayfd 1 -screen 0 1366x768x24 -nolisten tcp -noreset 2>/dev/null)
xvfb=$!
export DISPLAY=:$screen
trap 'wineserver -k || true; kill $xvfb' EXIT

# Wine's services must start outside any pipe, or they would hold it open.
start_wine() { { wineserver -p; wineboot; } </dev/null >/dev/null 2>&1; }
# Python for Windows fails if its output goes straight to a file.
windows() { timeout 900 wine "$@" </dev/null 2>&1 | cat; }
