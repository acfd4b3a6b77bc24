#!/usr/bin/env bash
# Serves the app with its API, and builds the app again whenever its sources change.
set -euo pipefail
cd "$(dirname "$0")/.."
program=$1
address=$2

# The quick program reads dist/ as it is asked, so a reload of the page shows each build.
BERYL_LIVE=1 trunk watch &
trap 'kill $!' EXIT
echo "Reload the page after each build that says success." >&2
"$program" serve --addr "$address"
