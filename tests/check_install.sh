#!/usr/bin/env bash
# Where there is no C compiler, install the given sdist and wheel, and run from another folder.
set -euo pipefail
sdist=$(realpath "$1") wheel=$(realpath "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export XDG_CONFIG_HOME=$work/config CC=/no/compiler SSATEST_REQUIRE_NATIVE=
unset PYTHONPATH

"${PYTHON:-python3}" -m venv venv
pip() { venv/bin/pip --quiet --disable-pip-version-check "$@"; }
ssatest() { PATH=$work/venv/bin venv/bin/ssatest "$@"; }

[[ $wheel == *manylinux* ]] || { echo "$wheel is no manylinux wheel"; exit 1; }
pip install --no-compile --only-binary :all: "$wheel"
ssatest run --max-bits 256 >native.txt
grep -q 'Backend  *native' native.txt
ssatest report --output report.html >/dev/null
grep -q '<svg' report.html
test -f venv/lib/python*/site-packages/ssatest/py.typed

pip uninstall --yes ssatest
pip install --no-deps --no-cache-dir "$sdist"
ssatest run --max-bits 256 >python.txt
grep -q 'The C kernels are missing' python.txt

echo "without a C compiler the wheel runs on its kernels, and the sdist on Python"
