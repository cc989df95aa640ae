#!/usr/bin/env bash
# Compile and link the extension for both of macOS's processors, and check which kernel sets each
# build holds.
# The argument is a Python with setuptools and ziglang. Nothing that is built is run.
set -euo pipefail
export LC_ALL=C
python=$(realpath --no-symlinks "$1")
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ask() { "$python" -c "import sysconfig as s; print($1)"; }

# Use this Python's headers, since C's types have the same sizes on macOS. Debian keeps pyconfig.h
# in another folder, so copy that too.
cp -RL "$(ask 's.get_path("include")')" "$work/include"
debians=$(ask '"{INCLUDEDIR}/{MULTIARCH}/python{VERSION}/pyconfig.h".format(**s.get_config_vars())')
[ ! -f "$debians" ] || cp "$debians" "$work/include"

# check PROCESSOR ITS_KERNEL_SETS
check() {
    _PYTHON_HOST_PLATFORM=macosx-11.0-$1 ARCHFLAGS="-arch $1" SSATEST_REQUIRE_NATIVE=1 \
        CC="$python tools/macos/cc.py" LDSHARED="$python tools/macos/cc.py" CFLAGS=-Wall \
        SSATEST_BUILD_SETS='' ZIG_GLOBAL_CACHE_DIR=$work/zig ZIG_LOCAL_CACHE_DIR=$work/zig \
        "$python" setup.py --quiet build_ext --include-dirs "$work/include" \
        --build-temp "$work/objects" --build-lib "$work/$1"
    found=$(grep -aoE '\b_(portable|avx[0-9a-z]+)_kernels' "$work/$1"/ssatest/_native* | cut -d_ -f2 | sort -u | xargs)
    echo "macOS on $1: $found"
    [ "$found" = "$2" ]
}

check arm64 portable
check x86_64 "avx2 avx512 avx512f portable"
