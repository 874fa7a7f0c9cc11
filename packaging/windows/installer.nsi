; Installs cpt for one user, with no administrator. The build defines VERSION, FOLDER (what to
; install), REMOVALS (a file of commands that delete just that) and OUTPUT.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "cpt"
OutFile "${OUTPUT}"

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\cpt"
InstallDir "$LOCALAPPDATA\Programs\cpt"
InstallDirRegKey HKCU "${ENTRY}" "InstallLocation"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "cpt"
VIAddVersionKey "FileDescription" "Installer of the cpt lidar campaign planner"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "Copyright (c) the cpt developers, BSD 3-Clause licence"

!include MUI2.nsh
!define MUI_ICON "../../assets/icon.ico"
!define MUI_UNICON "../../assets/icon.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\cpt.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section
    SetOutPath "$INSTDIR"
    File /r "${FOLDER}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\cpt.lnk" "$INSTDIR\cpt.exe" "" "" "" "" "" "Plan lidar campaigns"

    WriteRegStr HKCU "${ENTRY}" "DisplayName" "cpt"
    WriteRegStr HKCU "${ENTRY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" "DisplayIcon" "$INSTDIR\cpt.exe"
    WriteRegStr HKCU "${ENTRY}" "Publisher" "The cpt developers"
    WriteRegStr HKCU "${ENTRY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${ENTRY}" "NoModify" 1
    WriteRegDWORD HKCU "${ENTRY}" "NoRepair" 1
SectionEnd

; File by file, so that a project that was saved in the folder stays.
Section Uninstall
    ClearErrors
    Delete "$INSTDIR\cpt.exe"
    IfErrors 0 +3
        MessageBox MB_ICONSTOP "cpt is still running. Close it, and uninstall again." /SD IDOK
        Abort
    !include "${REMOVALS}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\cpt.lnk"
    DeleteRegKey HKCU "${ENTRY}"
SectionEnd
