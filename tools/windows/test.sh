#!/usr/bin/env bash
# Run the tests in Wine, on the wheel that is installed there. Arguments are paths of tests from
# the project's root, and after them options for pytest. Without a path, all tests are run.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
wine=$root/tools/windows/wine
work=$(mktemp -d)
trap '"$wine" --stop; rm -rf "$work"' EXIT
cd "$work" # away from the source, which Python would import instead
unset PYTHONPATH CFLAGS CPPFLAGS LDFLAGS
export CC="python 'Z:$root/tools/windows/zig_cc.py'" # for the tests' plug-ins

tests=()
while [ $# -gt 0 ] && [[ $1 != -* ]]; do
    tests+=("Z:$root/$1")
    shift
done
[ ${#tests[@]} -gt 0 ] || tests=("Z:$root/tests" --pyargs ssatest)

# Without the kernels their tests would only be skipped.
"$wine" python -c 'import ssatest._native' </dev/null
"$wine" ssatest --version </dev/null
"$wine" python -m pytest -q -n auto --dist worksteal -rs -m 'not libraries' -p no:cacheprovider \
    -c "Z:$root/pyproject.toml" "${tests[@]}" \
    --ignore C:/Python/Lib/site-packages/ssatest/machine/system/posix "$@" </dev/null
