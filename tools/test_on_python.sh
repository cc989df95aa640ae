#!/usr/bin/env bash
# Build ssatest for a Python from conda-forge, and run the quick tests there.
#
#     tools/test_on_python.sh NAME PACKAGE [TESTS...]
#
# It works on a copy of the source, in build/pythons/NAME.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=$PWD/build/pythons/$1
package=$2
shift 2

if [ ! -x "$folder/python/bin/python" ]; then
    micromamba create --quiet --yes --prefix "$folder/python" --override-channels -c conda-forge "$package" pip
fi
rm -rf "$folder/source"
mkdir -p "$folder/source"
git ls-files -z --cached --others --exclude-standard | tar -cf - --null -T - --ignore-failed-read | tar -xf - -C "$folder/source"
cd "$folder/source"

python=$folder/python/bin/python
"$python" -VV
# conda's Python names a compiler of its own, which is not installed.
CC=${CC:-cc} LDSHARED="${CC:-cc} -shared" SSATEST_REQUIRE_NATIVE=1 \
    "$python" -m pip install --quiet --disable-pip-version-check --root-user-action=ignore --editable '.[test]'
# The peers that have no wheel for this Python are not required here.
env -u SSATEST_REQUIRE_PEERS "$python" -m pytest -q -n auto --dist worksteal -m 'not libraries and not slow' "$@"
