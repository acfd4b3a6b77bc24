#!/usr/bin/env bash
# Builds the web app for release, unless dist/ is what these sources last gave.
# Trunk always rewrites dist/, and the program that embeds it then takes minutes to link again.
set -euo pipefail
cd "$(dirname "$0")/.."

stamp=out/app.stamp
digest() { find "$@" -type f -exec cksum {} + | sort | cksum; }

sources="$(rustc -V) $(digest .cargo Cargo.lock Cargo.toml Trunk.toml app crates package-lock.json public samples scripts style)"
if [ -d dist ] && [ -f $stamp ] && [ "$(cat $stamp)" = "$sources $(digest dist)" ]; then
  exit
fi
trunk build --release --locked
mkdir -p out
echo "$sources $(digest dist)" >$stamp
