#!/bin/sh
# Try an installed Crankpin, given as the command to run: the window, a check, imports, the library and the reports.
set -eu
folder=$(mktemp -d)
cd "$folder"
printf 'km;Neigung [%%];Radius [m]\n0;1,5;\n1,2;2,5;300\n3;;\n' > bank.csv
"$@" --version
"$@" check "Fliegner 1884, case IV" | grep "Critical angle *240"
"$@" library add bank.csv
"$@" track bank --output bank.yaml
"$@" track bank.yaml | grep "Rise *63 m"
"$@" report "DR 99.23" --track bank --load 90t --adhesion wet --output report.pdf
"$@" report "DRG 02" --output report.xlsx
"$@" --screenshot window.png
test "$(head -c 4 report.pdf)" = "%PDF"
test "$(wc -c < window.png)" -gt 30000
echo "All works; the files are in $folder"
