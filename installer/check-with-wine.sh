#!/usr/bin/env bash
# Try what build-with-wine.sh made: both kinds of install, the zip, and each refusal. It also times the first paint.
source "$(dirname "$0")/wine.sh"
version=$(sed -n 's/^VERSION = "\(.*\)"/\1/p' analysis/version.py)
setup=dist/Fishwheel-$version-setup.exe
drive=$WINEPREFIX/drive_c
home=$drive/users/$(id -un)
menu='Microsoft/Windows/Start Menu/Programs/Fishwheel.lnk'
listing='Software\Microsoft\Windows\CurrentVersion\Uninstall\Fishwheel'
file_type='Software\Classes\.fishwheel'
opener='Software\Classes\Fishwheel.Study'
shell_folders='HKCU\Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders'
standard='C:\as-standard-user.exe'
# Each kind of install goes by its registry root.
declare -A folder=([HKCU]=$home/AppData/Local/Programs/Fishwheel [HKLM]="$drive/Program Files/Fishwheel")
declare -A shortcut=([HKCU]=$home/AppData/Roaming/$menu [HKLM]=$drive/ProgramData/$menu)

expect() { "${@:2}" >/dev/null && echo "ok: $1" || { echo "FAILED: $1" >&2; exit 1; }; }
fails() { ! "$@"; }
await() { local end=$((SECONDS + 120)); until "$@" >/dev/null 2>&1; do ((SECONDS < end)) || return; sleep 0.05; done; }
picture() { xwd -root -silent | convert xwd:- "$@"; }
# The screen is black until a window has drawn, and then holds hundreds of colors.
painted() { [ "$(picture -crop 500x300+200+60 -format %k info:)" -gt 50 ]; }
close_window() { wineserver -k; wineserver -w; start_wine; }
registry() { windows reg "$@" /reg:64; }
value() { registry query "$@" | sed -n 's/\r//; s/.*REG_SZ *//p'; }
put() { registry add "$1" /f /v "$2" /t "${4:-REG_SZ}" /d "$3" >/dev/null; }
signed() { osslsigncode verify -CAfile "$work/certificate.pem" -in "$1" 2>&1; }

# A line of a batch file, as IT staff would write it, ends with this status. Wine would put quotation marks around an
# argument that has a space, which /D= and _?= do not allow.
exits() {
  local status=0
  printf '@%s\r\n@exit %%errorlevel%%\r\n' "$2" >"$drive/line.bat"
  windows cmd /c 'C:\line.bat' >"$work/said.log" || status=$?
  [ $status = "$1" ] || { echo "The status was $status. $(<"$work/said.log")" >&2; return 1; }
}
refused() { exits "$1" "$3" && grep "$2" "$work/said.log"; }
uninstall() { value "$1\\$listing" /v QuietUninstallString; }

# Chooses "Everyone" in the setup's pages. Wine never elevates, so the copy that is started for the work refuses.
choose_everyone() {
  exits 4 "$standard C:\\setup.exe" &
  await xdotool search --onlyvisible --name 'Fishwheel Setup'
  xdotool sleep 3 mousemove 683 400 key Return sleep 3 key alt+e alt+i
  await fails pressed_ok_in $!
  wait $!
}
pressed_ok_in() { xdotool mousemove 683 400 key Return sleep 1 && kill -0 "$1"; }

installed() {
  local there=${2:-${folder[$1]}}
  expect "$1 files" diff -rq -x Uninstall.exe -x mine.fishwheel dist/Fishwheel "$there"
  expect "$1 Start menu entry" test -f "${shortcut[$1]}"
  expect "$1 Installed Apps entry" test "$(value "$1\\$listing" /v DisplayVersion)" = "$version"
  expect "$1 file type" test "$(value "$1\\$file_type" /ve)" = Fishwheel.Study
  expect "$1 file type's program" test "$(value "$1\\$opener\\shell\\open\\command" /ve)" = \
    "\"$(windows winepath -w "$there" | tr -d '\r')\\Fishwheel-window.exe\" \"%1\""
}
absent() {
  for key in "$listing" "$file_type" "$opener"; do expect "no $1\\$key" fails registry query "$1\\$key"; done
  expect "no $1 Start menu entry" test ! -e "${shortcut[$1]}"
  expect "no $1 program" test ! -e "${folder[$1]}/_internal"
}
self_test() {
  windows "$1/fishwheel.exe" self-test | tee "$work/self-test.log"
  expect "every example passes" test "$(grep -c ': ok' "$work/self-test.log")" = "$(ls data/*/example.json | wc -l)"
}
newer=$((${version%%.*} + 1)).0.0
refuses_downgrade() {
  put "$1\\$listing" DisplayVersion "$newer"
  touch "${folder[$1]}/_internal/other-version.dll"
  expect "no downgrade with $2" refused 5 "newer Fishwheel" "C:\\setup.exe /S $2"
  expect "and the newer one is left" test -e "${folder[$1]}/_internal/other-version.dll"
}

rm -rf "${folder[@]}" "${shortcut[@]}" "$work/report" "$drive/Fish tools" "$drive/Unzipped here"
cp "$setup" "$drive/setup.exe"
x86_64-w64-mingw32-gcc installer/as-standard-user.c -o "$drive/as-standard-user.exe"
start_wine
for key in HK{CU,LM}\\{"$listing","$file_type","$opener"}; do registry delete "$key" /f >/dev/null || true; done
usual_profile() { put "$shell_folders" 'Local AppData' '%USERPROFILE%\AppData\Local' REG_EXPAND_SZ; }
usual_profile

echo "== Refusals"
for old in win7 win81; do
  windows winecfg -v $old
  expect "not on $old" refused 6 "too old" 'C:\setup.exe /S'
done
windows winecfg -v win10
expect "a mistyped flag" refused 7 "does not know /AllUser" 'C:\setup.exe /S /AllUser'
for given in 'Q:\Fishwheel' '"C:\Fish tools"' 'C:\Fish tools /AllUsers'; do
  expect "/D=$given" refused 7 "cannot use" "C:\\setup.exe /S /D=$given"
done
mkdir -p "$drive/Fish tools/_internal"
expect "another program's folder" refused 7 "another program" 'C:\setup.exe /S /D=C:\Fish tools'
rmdir "$drive/Fish tools/_internal"
expect "a folder that cannot be made" refused 2 "cannot write" "C:\\setup.exe /S /D=C:\\$(printf 'long%.0s' {1..70})"
expect "all users, with no administrator" refused 4 administrator "$standard C:\\setup.exe /S /AllUsers"
expect "choosing Everyone asks for an administrator" choose_everyone
absent HKCU
absent HKLM

echo "== For one user"
expect "installs with no administrator" exits 0 "$standard C:\\setup.exe /S"
installed HKCU
absent HKLM
for file in "$setup" "${folder[HKCU]}"/{Fishwheel-window,fishwheel,Uninstall}.exe; do
  expect "${file##*/} is signed" signed "$file"
done
expect "the whole manual" diff -rq docs "${folder[HKCU]}/_internal/resources/help"
self_test "${folder[HKCU]}"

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
  first_paint "${folder[HKCU]}/Fishwheel-window.exe"
  echo -n "; a Qt window with one label: "
  first_paint "$drive/py/python.exe" -c "$peer"
  echo
done
open_window() {
  wine "$1/Fishwheel-window.exe" moses-point </dev/null >/dev/null 2>&1 &
  expect "window on an example" await xdotool search --name 'Moses Point'
}
stays_while_open() {
  expect "no upgrade while it is open" refused 3 "is open" "C:\\setup.exe /S $2"
  expect "no uninstall while it is open" refused 3 "is open" "$(uninstall "$1")"
  close_window 2>/dev/null
  installed "$1"
}
open_window "${folder[HKCU]}"
sleep 6
picture "$work/window.png"
xdotool mousemove 600 400 key F1
expect "the keyboard reaches it" await xdotool search --name 'Fishwheel help'
stays_while_open HKCU /CurrentUser

windows "${folder[HKCU]}/fishwheel.exe" run moses-point --out build/wine/report >"$work/run.log"
expect "figures drawn with a helper process" fails grep -i helper "$work/run.log"
for file in report.docx report.xlsx results.json study.fishwheel; do
  expect "report has $file" test -s "$work/report/$file"
done

cp "$work/report/study.fishwheel" "${folder[HKCU]}/mine.fishwheel"
refuses_downgrade HKCU /CurrentUser
expect "a forced downgrade" exits 0 'C:\setup.exe /S /AllowDowngrade'
installed HKCU

echo "== For all users, beside it"
expect "not in the same folder" refused 7 "other kind" 'C:\setup.exe /S /AllUsers /D=%LOCALAPPDATA%\Programs\Fishwheel'
put "$shell_folders" 'Local AppData' 'C:\windows\system32\config\systemprofile\AppData\Local' REG_EXPAND_SZ
expect "SYSTEM's profile needs no flag" exits 0 'C:\setup.exe /S'
usual_profile
installed HKLM
self_test "${folder[HKLM]}"
open_window "${folder[HKLM]}"
stays_while_open HKLM /AllUsers
refuses_downgrade HKLM /AllUsers
refuses_downgrade HKLM /CurrentUser
put "HKLM\\$listing" DisplayVersion 0.9.0
expect "an upgrade, to another folder" exits 0 'C:\setup.exe /S /AllUsers /D=C:\Fish tools'
installed HKLM "$drive/Fish tools"
expect "the earlier folder is gone" test ! -e "${folder[HKLM]}"

echo "== Each uninstaller removes its own kind"
expect "not the wrong folder" refused 7 "not installed" '"C:\Fish tools\Uninstall.exe" /S _?=C:\windows'
expect "not for all users with no administrator" refused 4 administrator "$standard $(uninstall HKLM)"
expect "uninstalls for all users" exits 0 "$(uninstall HKLM)"
absent HKLM
expect "its folder goes too" await test ! -e "$drive/Fish tools"
installed HKCU
expect "installs for all users" exits 0 'C:\setup.exe /S /AllUsers'
expect "uninstalls for one user with no administrator" exits 0 "$standard $(uninstall HKCU)"
absent HKCU
expect "the uninstaller goes too" await test ! -e "${folder[HKCU]}/Uninstall.exe"
expect "only the user's study is left" test "$(ls "${folder[HKCU]}")" = mine.fishwheel
expect "and it is whole" cmp "$work/report/study.fishwheel" "${folder[HKCU]}/mine.fishwheel"
installed HKLM
expect "with no flag, the setup keeps to the kind that is there" refused 4 administrator "$standard C:\\setup.exe /S"
windows "${folder[HKLM]}/Uninstall.exe" /S
expect "uninstalls as a copy, as from Installed Apps" await test ! -e "${folder[HKLM]}"
absent HKLM

echo "== The zip"
unzip -q "dist/Fishwheel-$version.zip" -d "$drive/Unzipped here"
expect "files" diff -rq dist/Fishwheel "$drive/Unzipped here/Fishwheel"
self_test "$drive/Unzipped here/Fishwheel"
open_window "$drive/Unzipped here/Fishwheel"
close_window 2>/dev/null
absent HKCU
absent HKLM
echo "All passed. Look at build/wine/window.png."
