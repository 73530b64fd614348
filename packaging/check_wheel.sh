#!/usr/bin/env bash
# Builds the wheel from the source archive, installs it in a fresh environment away from the
# checkout, and uses it there. Usage: check_wheel.sh PYTHON, one that has the package `build`.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python=$(realpath -s "$1")
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
cd "$away"

"$python" -m build --outdir dist "$root" >build.log 2>&1 || { cat build.log; exit 1; }
"$python" -m venv --without-pip fresh
"$python" -m pip --python fresh/bin/python install -q --no-compile \
    -c "$root/packaging/constraints.txt" dist/*.whl

installed=$(echo fresh/lib/python*/site-packages/hypodesk)
diff -rq -x __pycache__ "$root/resources" "$installed/resources"
diff -rq -x __pycache__ "$root/docs" "$installed/manual"

XDG_CACHE_HOME=$away/cache fresh/bin/hypodesk locate --example lima-2003 -o lima.csv
fresh/bin/python - <<'PYTHON'
import csv

import hypodesk.gui.app

(row,) = csv.DictReader(open("lima.csv", encoding="utf-8-sig"))
# Offshore of Chilca, where the agencies put it.
assert -13.0 < float(row["latitude"]) < -12.0 and -77.7 < float(row["longitude"]) < -76.7, row
PYTHON
echo "The wheel works."
