#!/usr/bin/env bash
# Install Debian's Wine, unless there is one.
set -euo pipefail
if command -v wine >/dev/null && command -v wineserver >/dev/null; then
    exit
fi
as_root=$([ "$(id -u)" = 0 ] || echo sudo)
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends wine wine64 >/dev/null
