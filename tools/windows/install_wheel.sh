#!/usr/bin/env bash
# Have pip in Wine build a wheel from the given sdist, put it in dist/, and install it there.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
pip() { "$root/tools/windows/wine" python -m pip --quiet --disable-pip-version-check "$@" </dev/null; }
work=$(mktemp -d)
trap '"$root/tools/windows/wine" --stop; rm -rf "$work"' EXIT
cp "$1" "$work"
cd "$work"

# set_up.py has installed the build's requirements, far sooner than pip does in Wine.
SSATEST_REQUIRE_NATIVE=1 pip wheel --no-index --no-deps --no-cache-dir \
    --no-build-isolation --check-build-dependencies ./*.tar.gz
pip install --no-index --no-deps --force-reinstall --no-warn-script-location ./*-win_amd64.whl
cp ./*-win_amd64.whl "$root/dist"
