; The per-user installer. tools/windows.py defines VERSION, PROGRAM (the frozen folder), ICON and INSTALLER.

Unicode true
SetCompressor /SOLID lzma
SetCompressorDictSize 32  ; the two executables share most of their content
RequestExecutionLevel user
ManifestDPIAware true

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh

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

; Windows won't let a running program be opened for writing.
!macro WaitUntilClosed FILE
  ${DoWhile} ${FileExists} "${FILE}"
    ClearErrors
    FileOpen $0 "${FILE}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL "FSIW is running. Save your plan, close FSIW and retry." /SD IDCANCEL IDCANCEL`
      Abort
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
