#!/bin/sh
# Adds hypodesk to this user's applications menu.
# Usage: add-to-menu.sh [PROGRAM]. In the bundle, PROGRAM is the one beside this script.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
program=$(realpath -m "${1:-$here/hypodesk}")
if [ ! -f "$program" ] || [ ! -x "$program" ]; then
    echo "$program is not a program. Give the path of hypodesk." >&2
    exit 1
fi
case $program in *[\"\`\$\\%]*)
    echo "A menu entry cannot hold the path $program. Move it to one without \" \` \$ \\ or %." >&2
    exit 1
esac
icon=$here/hypodesk.svg
[ -f "$icon" ] || icon=$here/../resources/icons/hypodesk.svg

data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cp "$icon" "$data/icons/hicolor/scalable/apps/"
{
    grep -v '^Exec=' "$here/hypodesk.desktop"
    printf 'Exec="%s" %%F\n' "$program"
} >"$data/applications/hypodesk.desktop"
echo "Wrote $data/applications/hypodesk.desktop"
