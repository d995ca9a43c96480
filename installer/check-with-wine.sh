#!/usr/bin/env bash
# Install, use, reinstall and uninstall the setup that build-with-wine.sh made, and time the first paint.
source "$(dirname "$0")/wine.sh"
home=$WINEPREFIX/drive_c/users/$(id -un)
folder=$home/AppData/Local/Programs/Fishwheel
shortcut="$home/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Fishwheel.lnk"
listing='HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Fishwheel'
file_type='HKCU\Software\Classes\.fishwheel'

expect() { "${@:2}" >/dev/null && echo "ok: $1" || { echo "FAILED: $1" >&2; exit 1; }; }
fails() { ! "$@"; }
await() { for _ in $(seq 1200); do "$@" >/dev/null 2>&1 && return; sleep 0.05; done; return 1; }
picture() { xwd -root -silent | convert xwd:- "$@"; }
# The screen is black until a window has drawn, and then holds hundreds of colours.
painted() { [ "$(picture -crop 500x300+200+60 -format %k info:)" -gt 50 ]; }
close_window() { wineserver -k; wineserver -w; start_wine; }
installed() {
  expect "files" diff -rq -x Uninstall.exe -x mine.fishwheel dist/Fishwheel "$folder"
  expect "Start menu entry" test -f "$shortcut"
  expect "Installed Apps entry" windows reg query "$listing"
  expect "file type" windows reg query "$file_type"
}

rm -rf "$folder" "$shortcut" "$work/report"
start_wine
for key in "$listing" "$file_type"; do windows reg delete "$key" /f >/dev/null || true; done
windows "$setup" /S
installed
windows "$folder/fishwheel.exe" self-test

first_paint() {
  local began=$(date +%s%N)
  wine "$@" </dev/null > >(cat >/dev/null) 2>&1 &
  sleep 1.5 # looking at the screen takes a core from the program
  await painted
  echo -n "$((($(date +%s%N) - began) / 1000000)) ms"
  close_window 2>/dev/null
}
peer="from PySide6.QtWidgets import *; a = QApplication([]); w = QLabel('Fishwheel ' * 999, wordWrap=True); w.resize(1366, 768); w.show(); a.exec()"
for attempt in 1 2 3 4 5; do
  echo -n "First paint, start $attempt: "
  first_paint "$folder/Fishwheel-window.exe"
  echo -n "; a Qt window with one label: "
  first_paint "$WINEPREFIX/drive_c/py/python.exe" -c "$peer"
  echo
done
wine "$folder/Fishwheel-window.exe" moses-point </dev/null >/dev/null 2>&1 &
expect "window on an example" await xdotool search --name 'Moses Point'
sleep 6
picture "$work/window.png"
xdotool mousemove 600 400 key F1
expect "the keyboard reaches it" await xdotool search --name 'Fishwheel help'
expect "no upgrade while it is open" fails windows "$setup" /S
close_window

windows "$folder/fishwheel.exe" run moses-point --out build/wine/report >"$work/run.log"
expect "figures drawn with a helper process" fails grep -i helper "$work/run.log"
for file in report.docx report.xlsx results.json study.fishwheel; do
  expect "report has $file" test -s "$work/report/$file"
done

cp "$work/report/study.fishwheel" "$folder/mine.fishwheel"
touch "$folder/_internal/outdated.dll"
windows "$setup" /S
installed

windows "$folder/Uninstall.exe" /S
expect "Installed Apps entry removed" await fails windows reg query "$listing"
expect "file type removed" fails windows reg query "$file_type"
expect "Start menu entry removed" test ! -e "$shortcut"
expect "only the user's study is left" test "$(ls "$folder")" = mine.fishwheel
expect "and it is whole" cmp "$work/report/study.fishwheel" "$folder/mine.fishwheel"
echo "Look at build/wine/window.png."
