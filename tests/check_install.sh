#!/usr/bin/env bash
# Install from the sdist, with a C compiler and without, and run from another folder.
set -euo pipefail
source=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export XDG_CONFIG_HOME=$work/config

"${PYTHON:-python3}" -m venv venv
pip() { venv/bin/pip --quiet --disable-pip-version-check "$@"; }
pip install build
mkdir source # a copy, as building an sdist writes to its source folder
(cd "$source" && cp -R algorithms ssatest MANIFEST.in README.md pyproject.toml setup.py "$work/source")
venv/bin/python -m build --sdist --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }

SSATEST_REQUIRE_NATIVE=1 pip wheel --no-deps --no-cache-dir --wheel-dir dist dist/*.tar.gz
pip install dist/*.whl
venv/bin/ssatest run --max-bits 256 >native.txt
grep -q 'Backend  *native' native.txt
venv/bin/ssatest report --output report.html >/dev/null
grep -q '<img' report.html
test -f venv/lib/python*/site-packages/ssatest/py.typed

pip uninstall --yes ssatest
SSATEST_REQUIRE_NATIVE= CC=/no/compiler pip install --no-deps --no-cache-dir dist/*.tar.gz
venv/bin/ssatest run --max-bits 256 >python.txt
grep -q 'The C kernels are missing' python.txt

echo "installs and runs, with a C compiler and without"
