; The per-user setup program. /S installs silently, and /D=FOLDER, given last, chooses where.
Unicode true
!ifdef WINE
  ; Wine here runs no 32-bit program. NSIS for Windows has only the 32-bit stub, which 64-bit Windows runs.
  Target amd64-unicode
!endif
!include MUI2.nsh
!include FileFunc.nsh

!define WINDOW "Fishwheel-window.exe"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Fishwheel"
!define FILE_TYPE "Fishwheel.Study"

Name "Fishwheel"
OutFile "..\dist\Fishwheel-${VERSION}-setup.exe"
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
BrandingText "Fishwheel ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\Fishwheel"
InstallDirRegKey HKCU "${LISTING}" InstallLocation
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Fishwheel"
VIAddVersionKey FileDescription "Fishwheel setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT licence"

!define MUI_ICON "..\build\fishwheel.ico"
!define MUI_UNICON "..\build\fishwheel.ico"
!define MUI_WELCOMEPAGE_TEXT "This installs Fishwheel ${VERSION} for you alone. It needs no administrator rights \
  and no network.$\r$\n$\r$\nAn earlier version is replaced. Your studies and workbooks are left as they are."
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOW}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program cannot be opened for writing.
!macro RequireClosed program
  ${DoWhile} ${FileExists} "$INSTDIR\${program}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "Fishwheel is open. Save your work, close it, and choose Retry." \
      /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

; Only what the setup put there, since a user may have saved a study in the same folder.
!macro RemoveProgram
  !insertmacro RequireClosed "${WINDOW}"
  !insertmacro RequireClosed "fishwheel.exe"
  ${If} ${FileExists} "$INSTDIR\${WINDOW}"
    RMDir /r "$INSTDIR\_internal"
    RMDir /r "$INSTDIR\licences"
    Delete "$INSTDIR\fishwheel.exe"
    Delete "$INSTDIR\${WINDOW}"
  ${EndIf}
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "..\dist\Fishwheel\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\Fishwheel.lnk" "$INSTDIR\${WINDOW}"

  WriteRegStr HKCU "Software\Classes\.fishwheel" "" "${FILE_TYPE}"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "Fishwheel study"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\${WINDOW},0"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\${WINDOW}" "%1"'
  ${RefreshShellIcons}

  WriteRegStr HKCU "${LISTING}" DisplayName "Fishwheel"
  WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTING}" DisplayIcon "$INSTDIR\${WINDOW},0"
  WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\Uninstall.exe"'
  WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" NoModify 1
  WriteRegDWORD HKCU "${LISTING}" NoRepair 1
  SectionGetSize 0 $0
  WriteRegDWORD HKCU "${LISTING}" EstimatedSize $0
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Fishwheel.lnk"
  DeleteRegKey HKCU "Software\Classes\.fishwheel"
  DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
  DeleteRegKey HKCU "${LISTING}"
SectionEnd
