; The setup program and its uninstaller. installer/pack.py compiles it from the project's root, and docs/install.md
; gives its flags and exit statuses.
Unicode true
!ifdef WINE
  ; The test build's Wine runs no 32-bit program. A release has the 32-bit stub, which any Windows can start.
  Target amd64-unicode
!endif
!include MUI2.nsh
!include FileFunc.nsh
!include WinVer.nsh
!include WordFunc.nsh
!include x64.nsh

!define WINDOW "Fishwheel-window.exe"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Fishwheel"
!define FILE_TYPE "Fishwheel.Study"

; NSIS itself exits with 1 on Cancel, and with 2 if the setup is damaged or a file cannot be unpacked.
!define EXIT_FAILED 2
!define EXIT_OPEN 3
!define EXIT_NOT_ADMINISTRATOR 4
!define EXIT_DOWNGRADE 5
!define EXIT_UNSUITABLE_WINDOWS 6
!define EXIT_USAGE 7

Name "Fishwheel"
OutFile "${SETUP}"
; Rights are asked for later, and only for an install for all users.
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
; Both programs hold the same 23 MB of Python modules. A dictionary that spans them stores those once.
SetCompressorDictSize 32
AllowSkipFiles off
BrandingText "Fishwheel ${VERSION}"
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Fishwheel"
VIAddVersionKey FileDescription "Fishwheel setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT license"
!ifdef PYTHON
  !uninstfinalize '"${PYTHON}" -m installer.signing "%1"' = 0
!endif

Var Kind ; "all" or "current", as SetShellVarContext names them
Var KindWasGiven
Var DowngradeFlag
Var Earlier ; the folder of the install that this one replaces
Var AllUsersButton

!define MUI_ICON "build\fishwheel.ico"
!define MUI_UNICON "build\fishwheel.ico"
!define MUI_WELCOMEPAGE_TEXT "This installs Fishwheel ${VERSION}. It needs no network.$\r$\n$\r$\nAn earlier version \
  is replaced. Your studies and workbooks are left as they are."
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOW}"
!insertmacro MUI_PAGE_WELCOME
Page custom AskKind TakeKind
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A silent run gives the reason on standard error, for a deployment tool's log.
!macro Stop status reason
  ${If} ${Silent}
    System::Call 'kernel32::GetStdHandle(i -12) p .r0'
    FileWrite $0 "${reason}$\r$\n"
  ${Else}
    MessageBox MB_OK|MB_ICONSTOP "${reason}"
  ${EndIf}
  SetErrorLevel ${status}
  Quit
!macroend

!macro RetryOrStop
  ${If} ${Silent}
    !insertmacro Stop ${EXIT_OPEN} "Fishwheel is open, so nothing was changed."
  ${ElseIfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "Fishwheel is open. Save your work, close it, and choose Retry. \
    Someone else who is signed in to this computer may have it open too." IDRETRY`
    SetErrorLevel ${EXIT_OPEN}
    Quit
  ${EndIf}
!macroend

; Opening a running program for writing is a sharing violation, error 32.
!macro RequireClosed program
  ${Do}
    System::Call 'kernel32::CreateFileW(w "${program}", i 0x40000000, i 7, p 0, i 3, i 0, p 0) p .r0 ?e'
    Pop $1
    ${If} $0 <> -1
      System::Call 'kernel32::CloseHandle(p r0)'
      ${Break}
    ${ElseIf} $1 <> 32
      ${Break}
    ${EndIf}
    !insertmacro RetryOrStop
  ${Loop}
!macroend

!macro RequireBothClosed folder
  !insertmacro RequireClosed "${folder}\${WINDOW}"
  !insertmacro RequireClosed "${folder}\fishwheel.exe"
!macroend

; Only what the setup put there, since a user may have saved a study in the same folder. The window's program marks
; the folder as Fishwheel's, so it goes last, and a removal that fails can be tried again.
!macro RemoveProgram folder
  ${If} ${FileExists} "${folder}\${WINDOW}"
    RMDir /r "${folder}\_internal"
    RMDir /r "${folder}\licences"
    Delete "${folder}\fishwheel.exe"
    ${IfNot} ${FileExists} "${folder}\_internal"
    ${AndIfNot} ${FileExists} "${folder}\licences"
    ${AndIfNot} ${FileExists} "${folder}\fishwheel.exe"
      Delete "${folder}\${WINDOW}"
    ${EndIf}
    ${If} ${FileExists} "${folder}\${WINDOW}"
      !insertmacro Stop ${EXIT_FAILED} "Some files in ${folder} could not be removed. Restart Windows and try again."
    ${EndIf}
  ${EndIf}
!macroend

; True if the install that is listed under a registry root is in $INSTDIR. Short names make two spellings compare equal.
!macro _ListedHere _ root yes no
  ReadRegStr $0 ${root} "${LISTING}" InstallLocation
  GetFullPathName /SHORT $0 $0
  GetFullPathName /SHORT $1 $INSTDIR
  StrCmp $1 "" 0 +2
  StrCpy $1 "?" ; a folder that does not exist equals no other
  StrCmp $0 $1 `${yes}` `${no}`
!macroend
!define ListedHere `"" ListedHere`

; True if this process has the Administrators group's rights now, which under UAC means that it is elevated.
!macro _Administrator _a _b yes no
  System::Call 'advapi32::ConvertStringSidToSidW(w "S-1-5-32-544", *p .r1)'
  System::Call 'advapi32::CheckTokenMembership(p 0, p r1, *i 0 r0)'
  System::Call 'kernel32::LocalFree(p r1)'
  StrCmp $0 0 `${no}` `${yes}`
!macroend
!define Administrator `"" Administrator ""`

; Has Windows ask for an administrator, and waits while a silent copy does the work. This process keeps the user's own
; rights, so that the last page does not start Fishwheel as the administrator.
!macro RunElevated program arguments
  ${If} ${Silent}
    !insertmacro Stop ${EXIT_NOT_ADMINISTRATOR} "Only an administrator can change Fishwheel for all users."
  ${EndIf}
  DetailPrint "Working with an administrator's permission. This may take a minute."
  StrCpy $R1 "${program}"
  StrCpy $R2 "${arguments}"
  System::Call '*(&w${NSIS_MAX_STRLEN} R1) p .R1'
  System::Call '*(&w${NSIS_MAX_STRLEN} R2) p .R2'
  System::Call '*(&w6 "runas") p .R3'
  ; SHELLEXECUTEINFO, with NOCLOSEPROCESS, NOASYNC and FLAG_NO_UI. ExecShellWait would lose the exit status.
  System::Call '*(&l4, i 0x540, p $HWNDPARENT, p R3, p R1, p R2, p 0, p 1, p, p, p, p, p, p, p) p .R4'
  ${Do}
    System::Call 'shell32::ShellExecuteExW(p R4) i .r0 ?e'
    Pop $1
    ${If} $0 <> 0
      System::Call '*$R4(i, i, p, p, p, p, p, p, p, p, p, p, p, p, p .r2)'
      System::Call 'kernel32::WaitForSingleObject(p r2, i -1)'
      System::Call 'kernel32::GetExitCodeProcess(p r2, *i .R0)'
      System::Call 'kernel32::CloseHandle(p r2)'
    ${ElseIf} $1 = 1223 ; the prompt was declined
      StrCpy $R0 ${EXIT_NOT_ADMINISTRATOR}
    ${Else}
      !insertmacro Stop ${EXIT_FAILED} "Windows could not ask for an administrator (error $1). Nothing was changed."
    ${EndIf}
    ${IfThen} $R0 <> ${EXIT_OPEN} ${|} ${Break} ${|}
    !insertmacro RetryOrStop
  ${Loop}
  ${If} $R0 = ${EXIT_NOT_ADMINISTRATOR}
    !insertmacro Stop $R0 "Only an administrator can change Fishwheel for all users. Nothing was changed."
  ${ElseIf} $R0 <> 0
    !insertmacro Stop $R0 "Fishwheel could not be changed for all users. Tell your IT staff that the status was $R0."
  ${EndIf}
!macroend

!macro RefuseDowngrade root
  ReadRegStr $2 ${root} "${LISTING}" DisplayVersion
  ReadRegStr $1 ${root} "${LISTING}" InstallLocation
  ${VersionCompare} $2 "${VERSION}" $0
  ${If} $0 = 1
  ${AndIf} ${FileExists} "$1\${WINDOW}"
    !insertmacro Stop ${EXIT_DOWNGRADE} "A newer Fishwheel, $2, is already installed. This setup holds ${VERSION}, \
      which may not open the studies that it saved. To go back all the same, remove $2 in Installed Apps first."
  ${EndIf}
!macroend

; Qt needs Windows 10 version 1809. On Arm, only Windows 11 runs x64 programs.
Function RequireSuitableWindows
  ${If} ${IsNativeAMD64}
    StrCpy $1 17763
  ${ElseIf} ${IsNativeARM64}
    StrCpy $1 22000
  ${Else}
    !insertmacro Stop ${EXIT_UNSUITABLE_WINDOWS} "Fishwheel needs 64-bit Windows, and this computer has 32-bit Windows."
  ${EndIf}
  ${IfNot} ${AtLeastBuild} $1
    !insertmacro Stop ${EXIT_UNSUITABLE_WINDOWS} "This Windows is too old for Fishwheel, which needs Windows 11, or \
      Windows 10 version 1809 or later on an Intel or AMD processor."
  ${EndIf}
FunctionEnd

; A mistyped flag must not end in the wrong kind of install and a status of 0.
Function ReadFlags
  ${GetParameters} $R0
  StrCpy $R1 0
  ${Do}
    IntOp $R1 $R1 + 1
    ClearErrors
    ${WordFind} "$R0 " " " "E+$R1" $R2
    ${If} ${Errors}
      ${Break}
    ${ElseIf} $R2 == "/AllUsers"
      StrCpy $Kind all
    ${ElseIf} $R2 == "/CurrentUser"
      StrCpy $Kind current
    ${ElseIf} $R2 == "/AllowDowngrade"
      StrCpy $DowngradeFlag $R2
    ${ElseIf} $R2 == "/S"
      SetSilent silent
    ${Else}
      !insertmacro Stop ${EXIT_USAGE} "The setup does not know $R2. It takes /S, /AllUsers, /CurrentUser, \
        /AllowDowngrade and, last, /D=FOLDER."
    ${EndIf}
  ${Loop}
FunctionEnd

; NSIS cuts " /D=FOLDER" from $CMDLINE, and silently drops or alters a folder that it cannot use.
Function RequireFolderAsGiven
  System::Call 'kernel32::GetCommandLineW() w .R0'
  ${IfThen} $R0 == $CMDLINE ${|} Return ${|}
  StrLen $0 "$CMDLINE /D="
  StrCpy $R0 $R0 "" $0
  ${Do}
    StrCpy $0 $R0 1 -1
    ${If} $0 != " "
    ${AndIf} $0 != "\"
      ${Break}
    ${EndIf}
    StrCpy $R0 $R0 -1
  ${Loop}
  ${If} $R0 != $INSTDIR
  ${OrIf} $R0 == ""
    !insertmacro Stop ${EXIT_USAGE} "The setup cannot use /D=$R0. Give a full path, last and without quotation marks."
  ${EndIf}
FunctionEnd

Function .onInit
  Call ReadFlags
  Call RequireFolderAsGiven
  Call RequireSuitableWindows
  SetRegView 64
  ${If} $Kind != ""
    StrCpy $KindWasGiven yes
    Return
  ${EndIf}
  ReadRegStr $R0 HKCU "${LISTING}" InstallLocation
  ReadRegStr $R1 HKLM "${LISTING}" InstallLocation
  ; SYSTEM keeps its profile under the Windows folder, where an install would reach nobody.
  StrLen $0 "$WINDIR\"
  StrCpy $0 $LOCALAPPDATA $0
  ${If} $0 == "$WINDIR\"
    StrCpy $Kind all
  ${ElseIf} $R0 == ""
  ${AndIf} $R1 != ""
    StrCpy $Kind all
  ${Else}
    StrCpy $Kind current
  ${EndIf}
FunctionEnd

Function AskKind
  ${IfThen} $KindWasGiven == yes ${|} Abort ${|}
  !insertmacro MUI_HEADER_TEXT "Who will use Fishwheel?" "Choose for whom to install it on this computer."
  nsDialogs::Create 1018
  Pop $0
  ${NSD_CreateRadioButton} 0 10u 100% 12u "Only &me. This needs no administrator."
  Pop $0
  ${NSD_CreateRadioButton} 0 30u 100% 12u "&Everyone who uses this computer. Windows will ask for an administrator."
  Pop $AllUsersButton
  ${IfThen} $Kind == all ${|} StrCpy $0 $AllUsersButton ${|}
  ${NSD_Check} $0
  nsDialogs::Show
FunctionEnd

Function TakeKind
  ${NSD_GetState} $AllUsersButton $0
  StrCpy $Kind current
  ${IfThen} $0 = ${BST_CHECKED} ${|} StrCpy $Kind all ${|}
FunctionEnd

Function ChooseFolder
  ${If} $Kind == all
    SetShellVarContext all
    StrCpy $R0 "$PROGRAMFILES64\Fishwheel"
  ${Else}
    StrCpy $R0 "$LOCALAPPDATA\Programs\Fishwheel"
  ${EndIf}
  ReadRegStr $Earlier SHCTX "${LISTING}" InstallLocation
  ${IfThen} $INSTDIR == "" ${|} StrCpy $INSTDIR $Earlier ${|}
  ${IfThen} $INSTDIR == "" ${|} StrCpy $INSTDIR $R0 ${|}
  ${If} ${ListedHere} SHCTX
    StrCpy $Earlier ""
  ${ElseIf} ${ListedHere} HKLM
  ${OrIf} ${ListedHere} HKCU
    !insertmacro Stop ${EXIT_USAGE} "$INSTDIR holds the other kind of install. Remove that, or choose another folder."
  ${ElseIfNot} ${FileExists} "$INSTDIR\${WINDOW}"
    ; An uninstall would take these folders with it.
    ${If} ${FileExists} "$INSTDIR\_internal"
    ${OrIf} ${FileExists} "$INSTDIR\licences"
      !insertmacro Stop ${EXIT_USAGE} "$INSTDIR holds another program's files. Choose another folder."
    ${EndIf}
  ${EndIf}
FunctionEnd

Function Register
  ClearErrors
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  ; $OUTDIR becomes the shortcut's working folder.
  StrCpy $OUTDIR $DOCUMENTS
  ${IfThen} $Kind == all ${|} StrCpy $OUTDIR "%USERPROFILE%" ${|}
  CreateDirectory $SMPROGRAMS
  CreateShortcut "$SMPROGRAMS\Fishwheel.lnk" "$INSTDIR\${WINDOW}"

  WriteRegStr SHCTX "Software\Classes\.fishwheel" "" "${FILE_TYPE}"
  WriteRegStr SHCTX "Software\Classes\${FILE_TYPE}" "" "Fishwheel study"
  WriteRegStr SHCTX "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\${WINDOW},0"
  WriteRegStr SHCTX "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\${WINDOW}" "%1"'

  StrCpy $0 "Fishwheel"
  ${IfThen} $Kind == all ${|} StrCpy $0 "Fishwheel (all users)" ${|}
  WriteRegStr SHCTX "${LISTING}" DisplayName $0
  WriteRegStr SHCTX "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr SHCTX "${LISTING}" DisplayIcon "$INSTDIR\${WINDOW},0"
  WriteRegStr SHCTX "${LISTING}" InstallLocation "$INSTDIR"
  WriteRegStr SHCTX "${LISTING}" UninstallString '"$INSTDIR\Uninstall.exe"'
  ; Without _?= the uninstaller hands over to a copy of itself, and its exit status is lost.
  WriteRegStr SHCTX "${LISTING}" QuietUninstallString '"$INSTDIR\Uninstall.exe" /S _?=$INSTDIR'
  WriteRegDWORD SHCTX "${LISTING}" NoModify 1
  WriteRegDWORD SHCTX "${LISTING}" NoRepair 1
  SectionGetSize 0 $0
  WriteRegDWORD SHCTX "${LISTING}" EstimatedSize $0
  ${If} ${Errors}
    !insertmacro Stop ${EXIT_FAILED} "Fishwheel is in $INSTDIR, but could not be added to the Start menu or registry."
  ${EndIf}
  ${RefreshShellIcons}
FunctionEnd

Section
  Call ChooseFolder
  ${If} $DowngradeFlag == ""
    !insertmacro RefuseDowngrade SHCTX
    ; A user's own copy would take the file type from a newer one that all users share.
    !insertmacro RefuseDowngrade HKLM
  ${EndIf}
  ${If} $Kind == all
  ${AndIfNot} ${Administrator}
    !insertmacro RunElevated $EXEPATH "/S /AllUsers $DowngradeFlag /D=$INSTDIR"
  ${Else}
    !insertmacro RequireBothClosed $INSTDIR
    ${If} $Earlier != ""
      !insertmacro RequireBothClosed $Earlier
    ${EndIf}
    ClearErrors
    CreateDirectory $INSTDIR
    GetTempFileName $0 $INSTDIR
    ${If} ${Errors}
      !insertmacro Stop ${EXIT_FAILED} "The setup cannot write to $INSTDIR."
    ${EndIf}
    Delete $0
    ${If} $Earlier != ""
    ${AndIf} ${FileExists} "$Earlier\${WINDOW}"
      !insertmacro RemoveProgram $Earlier
      Delete "$Earlier\Uninstall.exe"
      RMDir $Earlier
    ${EndIf}
    !insertmacro RemoveProgram $INSTDIR
    SetOutPath $INSTDIR
    File /r "${PROGRAMS}\*"
    Call Register
  ${EndIf}
  ; The last page starts Fishwheel in this folder.
  SetShellVarContext current
  SetOutPath $DOCUMENTS
SectionEnd

; An uninstaller that was run in place with _?= cannot delete itself. It leaves that to a second run, which is a copy.
Function un.Tidy
  ${For} $0 1 50
    ${IfThen} ${FileExists} "$INSTDIR\${WINDOW}" ${|} Return ${|}
    Delete "$INSTDIR\Uninstall.exe"
    ${IfNotThen} ${FileExists} "$INSTDIR\Uninstall.exe" ${|} ${Break} ${|}
    Sleep 200
  ${Next}
  RMDir $INSTDIR
FunctionEnd

Function un.onInit
  SetOutPath $TEMP ; a working folder cannot be removed
  ${GetParameters} $0
  ${If} $0 == "/S /Tidy"
    Call un.Tidy
    SetErrorLevel 0
    Quit
  ${EndIf}
  SetRegView 64
  ; A folder that is listed nowhere, such as a copy, has no kind, and loses only its files.
  ${If} ${ListedHere} HKLM
    StrCpy $Kind all
    SetShellVarContext all
  ${ElseIf} ${ListedHere} HKCU
    StrCpy $Kind current
  ${ElseIfNot} ${FileExists} "$INSTDIR\${WINDOW}"
    !insertmacro Stop ${EXIT_USAGE} "Fishwheel is not installed in $INSTDIR."
  ${EndIf}
FunctionEnd

Function un.Remove
  !insertmacro RequireBothClosed $INSTDIR
  !insertmacro RemoveProgram $INSTDIR
  ${If} $Kind != ""
    Delete "$SMPROGRAMS\Fishwheel.lnk"
    DeleteRegKey SHCTX "Software\Classes\.fishwheel"
    DeleteRegKey SHCTX "Software\Classes\${FILE_TYPE}"
    DeleteRegKey SHCTX "${LISTING}"
    ${RefreshShellIcons}
    ${If} ${ListedHere} SHCTX
    ${OrIf} ${FileExists} "$SMPROGRAMS\Fishwheel.lnk"
      !insertmacro Stop ${EXIT_FAILED} "Fishwheel could not be removed from the Start menu or the registry."
    ${EndIf}
  ${EndIf}
  Delete "$INSTDIR\Uninstall.exe"
  RMDir $INSTDIR
  ${If} ${FileExists} "$INSTDIR\Uninstall.exe"
    Exec '"$INSTDIR\Uninstall.exe" /S /Tidy'
  ${EndIf}
FunctionEnd

Section Uninstall
  ${If} $Kind == all
  ${AndIfNot} ${Administrator}
    !insertmacro RunElevated "$INSTDIR\Uninstall.exe" "/S _?=$INSTDIR"
  ${Else}
    Call un.Remove
  ${EndIf}
SectionEnd
