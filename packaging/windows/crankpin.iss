; Inno Setup 6; bundle.py runs it and gives Version. It installs for one user, with no administrator.
[Setup]
AppName=Crankpin
AppVersion={#Version}
DefaultDirName={autopf}\Crankpin
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=crankpin-{#Version}-windows-setup
SetupIconFile=build\stage\crankpin.ico
UninstallDisplayIcon={app}\crankpin-window.exe
SolidCompression=yes

[InstallDelete]
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\crankpin\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Crankpin"; Filename: "{app}\crankpin-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.crankpin"; ValueType: string; ValueData: "Crankpin.Design"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Crankpin.Design"; ValueType: string; ValueData: "Crankpin design"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Crankpin.Design\DefaultIcon"; ValueType: string; ValueData: "{app}\crankpin-window.exe,0"
Root: HKA; Subkey: "Software\Classes\Crankpin.Design\shell\open\command"; ValueType: string; ValueData: """{app}\crankpin-window.exe"" ""%1"""

[Run]
Filename: "{app}\crankpin-window.exe"; Description: "Open Crankpin"; Flags: postinstall nowait skipifsilent
