#!/usr/bin/env bash
# Builds the web app into dist/, unless that is what these sources last gave. With --release, it is fully optimised.
# Trunk always rewrites dist/, and a release program, which embeds it, then takes minutes to link again.
set -euo pipefail
cd "$(dirname "$0")/.."

stamp=out/app.stamp
inputs=(.cargo Cargo.lock Cargo.toml Trunk.toml app crates package-lock.json public samples style)
inputs+=(scripts/finish-app.js scripts/wasm)

# The app holds no test, and nothing that only the command line or the server uses.
digest() {
  find "$@" \( -name tests -o -path crates/cli -o -path crates/company \) -prune \
    -o -type f -exec cksum {} + | sort | cksum
}

sources="$* $(rustc -V) $(digest "${inputs[@]}")"
if [ -d dist ] && [ -f $stamp ] && [ "$(cat $stamp)" = "$sources $(digest dist)" ]; then
  exit
fi
echo "Building the designer, the viewer and the worker. The first time takes some minutes." >&2
trunk build --locked "$@"
mkdir -p out
echo "$sources $(digest dist)" >$stamp
