#!/usr/bin/env bash
# Installs the pinned npm packages and copies what Beryl ships of them, with the licences, to public/vendor.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
  npm ci --no-audit --no-fund >&2
  touch node_modules/.package-lock.json
fi

# Leaves an unchanged file alone, so that nothing that embeds it is rebuilt.
place() { cmp -s "$1" "$2" || cp "$1" "$2"; }

fonts=public/vendor/fonts
mkdir -p "$fonts"
for family in Arimo Tinos Cousine Carlito; do
  package=node_modules/@expo-google-fonts/$(tr '[:upper:]' '[:lower:]' <<<"$family")
  for face in 400Regular:Regular 400Regular_Italic:Italic 700Bold:Bold 700Bold_Italic:BoldItalic; do
    place "$package/${face%:*}/${family}_${face%:*}.ttf" "$fonts/$family-${face#*:}.ttf"
  done
  place "$package/LICENSE_FONT" "$fonts/$family-LICENSE.txt"
done
place node_modules/@fontsource-variable/inter/files/inter-latin-wght-normal.woff2 "$fonts/Inter.woff2"
place node_modules/@fontsource-variable/inter/LICENSE "$fonts/Inter-LICENSE.txt"
place node_modules/lucide-static/LICENSE public/vendor/Lucide-LICENSE.txt

mkdir -p public/vendor/sqlite
place node_modules/@sqlite.org/sqlite-wasm/dist/index.mjs public/vendor/sqlite/sqlite3.js
place node_modules/@sqlite.org/sqlite-wasm/dist/sqlite3.wasm public/vendor/sqlite/sqlite3.wasm
