; The per-user installer. tools/windows.py defines VERSION, PROGRAM (the frozen folder), ICON and INSTALLER.

Unicode true
SetCompressor /SOLID lzma
SetCompressorDictSize 32  ; the two executables share most of their content
RequestExecutionLevel user
ManifestDPIAware true
ManifestSupportedOS Win10  ; else Windows gives an older version than it is

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define APP "$INSTDIR\fsiw-gui.exe"
!define CLASSES "Software\Classes"
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\FSIW"

Name "FSIW"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\FSIW"
InstallDirRegKey HKCU "${UNINSTALL}" "InstallLocation"
BrandingText "FSIW ${VERSION}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "FSIW"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "FileDescription" "FSIW installer"
VIAddVersionKey "LegalCopyright" ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${APP}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "FSIW will be removed. Your plans and settings stay where they are."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

!define OLDEST_BUILD 17763  ; Windows 10 version 1809, which Qt 6 needs
!define SHARING_VIOLATION 32
; Exit codes, for unattended installations
!define EXIT_TOO_OLD 3
!define EXIT_RUNNING 4
!define EXIT_CANNOT_WRITE 5

Function .onInit
  ${IfNot} ${AtLeastBuild} ${OLDEST_BUILD}
    MessageBox MB_ICONSTOP "FSIW needs Windows 10 version 1809 or later. Update Windows, then try again." /SD IDOK
    SetErrorLevel ${EXIT_TOO_OLD}
    Quit
  ${EndIf}
FunctionEnd

; Windows won't let a running program be opened for writing, and says so with an error of its own.
!macro WaitUntilClosed FILE
  ${DoWhile} ${FileExists} "${FILE}"
    StrCpy $2 "${FILE}"
    ; for writing, shared with all, only if it exists
    System::Call 'kernel32::CreateFileW(w r2, i 0x40000000, i 7, p 0, i 3, i 0, p 0) p .r0 ?e'
    Pop $1
    ${If} $0 <> -1
      System::Call 'kernel32::CloseHandle(p r0)'
      ${Break}
    ${ElseIf} $1 <> ${SHARING_VIOLATION}
      MessageBox MB_ICONSTOP "$2 can't be changed: you may lack the permission (Windows error $1)." /SD IDOK
      SetErrorLevel ${EXIT_CANNOT_WRITE}
      Quit
    ${ElseIf} ${Cmd} `MessageBox MB_RETRYCANCEL "FSIW is running. Save your plan, close FSIW and retry." /SD IDCANCEL IDCANCEL`
      SetErrorLevel ${EXIT_RUNNING}
      Quit
    ${EndIf}
  ${Loop}
!macroend

; Only what the installer put there: someone may keep plans in this folder.
!macro RemoveProgram
  !insertmacro WaitUntilClosed "${APP}"
  !insertmacro WaitUntilClosed "$INSTDIR\fsiw.exe"
  RMDir /r "$INSTDIR\fsiw-files"
  Delete "${APP}"
  Delete "$INSTDIR\fsiw.exe"
  Delete "$INSTDIR\THIRD-PARTY-LICENCES.txt"
  Delete "$INSTDIR\uninstall.exe"
!macroend

Section "Install"
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${PROGRAM}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"

  SetOutPath "$DOCUMENTS"  ; the shortcut's working folder, where the file dialogs begin
  CreateShortcut "$SMPROGRAMS\FSIW.lnk" "${APP}"

  WriteRegStr HKCU "${CLASSES}\.fsiw" "" "FSIW.Plan"
  WriteRegStr HKCU "${CLASSES}\FSIW.Plan" "" "FSIW plan"
  WriteRegStr HKCU "${CLASSES}\FSIW.Plan\DefaultIcon" "" "${APP},0"
  WriteRegStr HKCU "${CLASSES}\FSIW.Plan\shell\open\command" "" '"${APP}" "%1"'
  ${RefreshShellIcons}

  WriteRegStr HKCU "${UNINSTALL}" "DisplayName" "FSIW"
  WriteRegStr HKCU "${UNINSTALL}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL}" "DisplayIcon" "${APP}"
  WriteRegStr HKCU "${UNINSTALL}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL}" "NoRepair" 1
  SectionGetSize 0 $0
  WriteRegDWORD HKCU "${UNINSTALL}" "EstimatedSize" $0
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\FSIW.lnk"
  ReadRegStr $0 HKCU "${CLASSES}\.fsiw" ""
  ${If} $0 == "FSIW.Plan"
    DeleteRegKey HKCU "${CLASSES}\.fsiw"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\FSIW.Plan"
  DeleteRegKey HKCU "${UNINSTALL}"
  ${RefreshShellIcons}
SectionEnd
