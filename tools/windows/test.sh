#!/usr/bin/env bash
# Run the tests in Wine, on the wheel that is installed there. Arguments go to pytest.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
wine=$root/tools/windows/wine
work=$(mktemp -d)
trap '"$wine" --stop; rm -rf "$work"' EXIT
cd "$work" # away from the source, which Python would import instead
unset PYTHONPATH CFLAGS CPPFLAGS LDFLAGS
export CC="python 'Z:$root/tools/windows/zig_cc.py'" # for the tests' plug-ins

# Without the kernels their tests would only be skipped.
"$wine" python -c 'import ssatest._native' </dev/null
"$wine" ssatest --version </dev/null
"$wine" python -m pytest -q -n auto --dist worksteal -rs -m 'not libraries' -p no:cacheprovider \
    -c "Z:$root/pyproject.toml" "Z:$root/tests" --pyargs ssatest \
    --ignore C:/Python/Lib/site-packages/ssatest/machine/system/posix "$@" </dev/null
