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

# The packages for other scripts hold every weight, some 200 MB, so only the faces that are used are kept, in the cache.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/beryl/fonts
for entry in noto-sans-arabic@0.4.3:NotoSansArabic noto-sans-devanagari@0.4.2:NotoSansDevanagari noto-sans-thai@0.4.2:NotoSansThai \
  noto-sans-bengali@0.4.4:NotoSansBengali noto-sans-tamil@0.4.3:NotoSansTamil noto-sans-symbols-2@0.4.1:NotoSansSymbols2 \
  noto-sans-sc@0.4.3:NotoSansSC noto-sans-jp@0.4.3:NotoSansJP noto-sans-kr@0.4.3:NotoSansKR noto-emoji@0.4.7:NotoEmoji; do
  package=${entry%:*} family=${entry#*:} faces=(400Regular)
  case $family in *Arabic | *Bengali | *Devanagari | *Tamil | *Thai) faces+=(700Bold) ;; esac
  if [ ! -d "$cache/$package" ]; then
    mkdir -p "$cache" && work=$(mktemp -d "$cache/new.XXXXXX")
    npm pack --silent --pack-destination "$work" "@expo-google-fonts/$package" >/dev/null
    tar -xzf "$work"/*.tgz -C "$work" --strip-components 1 package/LICENSE_FONT "${faces[@]/#/package/}"
    rm "$work"/*.tgz && mv "$work" "$cache/$package"
  fi
  for face in "${faces[@]}"; do
    place "$cache/$package/$face/${family}_$face.ttf" "$fonts/$family-${face:3}.ttf"
  done
  place "$cache/$package/LICENSE_FONT" "$fonts/$family-LICENSE.txt"
done

# ICU's Thai dictionary comes in a Rust crate. A small program copies it out, so that it is fetched only when it is needed.
words=$cache/thai-words-$(cat scripts/thai-words/{Cargo.lock,src/main.rs} | cksum | cut -d' ' -f1)
if [ ! -f "$words" ]; then
  echo "Building the Thai dictionary, which takes about a minute." >&2
  work=$(mktemp -d "$cache/new.XXXXXX")
  cargo run --quiet --locked --manifest-path scripts/thai-words/Cargo.toml --target-dir "$work" >"$work/words"
  mv "$work/words" "$words" && rm -r "$work"
fi
place "$words" "$fonts/ThaiWords.icu"

mkdir -p public/vendor/sqlite
place node_modules/@sqlite.org/sqlite-wasm/dist/index.mjs public/vendor/sqlite/sqlite3.js
place node_modules/@sqlite.org/sqlite-wasm/dist/sqlite3.wasm public/vendor/sqlite/sqlite3.wasm

node scripts/maps.js public/vendor/maps
