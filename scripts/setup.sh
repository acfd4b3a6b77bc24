#!/usr/bin/env bash
# Installs what building Beryl needs and, with --test, what testing it needs. It only does what is missing.
# Rust tools go under the user's cache; Debian packages need root or sudo.
set -euo pipefail
cd "$(dirname "$0")/.."
exec >&2

target=wasm32-unknown-unknown
trunk_version=0.21.14
leptosfmt_version=0.1.33
bindgen_version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/beryl
export PATH=$cache/tools/bin:$PATH
unset CARGO_TARGET_DIR

step() { echo "== $*"; }
has() { command -v "$1" >/dev/null; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
has_target() { compgen -G "$(rustc --print sysroot 2>/dev/null)/lib/rustlib/$target/lib/libstd-*.rlib" >/dev/null; }

apt_install() {
  has apt-get || { echo "Install these, then run this again: $*" && exit 1; }
  step "Installing Debian packages: $*"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# For a network on which rustup can fetch nothing: Debian's compiler, and a standard library built from its source.
install_debian_rust() {
  apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web rust-web-llvm
  apt_install "$(readlink "$(dpkg -L rust-web-llvm | grep '/bin/rust-lld$')")"
  rustup toolchain link debian "$(dirname "$(dirname "$(dpkg -L rustc-web | grep '/bin/rustc$')")")"

  step "Building the standard library for WebAssembly, which takes about a minute."
  local work libraries
  work=$(mktemp -d)
  libraries=$(rustc --print sysroot)/lib/rustlib/$target/lib
  cargo init --quiet --lib --vcs none --name placeholder "$work"
  RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
    cargo build --release --target $target -Zbuild-std=std,panic_abort --manifest-path "$work/Cargo.toml"
  rm "$work/target/$target/release/deps/"libplaceholder*
  as_root mkdir -p "$libraries"
  as_root cp "$work/target/$target/release/deps/"*.{rlib,rmeta} "$libraries"
  rm -r "$work"
}

if ! has_target && { RUSTUP_TOOLCHAIN=debian has_target || ! rustup target add $target; }; then
  RUSTUP_TOOLCHAIN=debian has_target || RUSTUP_TOOLCHAIN=debian install_debian_rust
  rustup override set debian
fi

if [ "$(trunk --version 2>/dev/null)" != "trunk $trunk_version" ]; then
  step "Building Trunk, which takes about three minutes."
  CARGO_PROFILE_DEV_DEBUG=0 cargo install --debug --locked --no-default-features --root "$cache/tools" "trunk@$trunk_version"
fi
# Not --locked: its lock file can name versions that a registry mirror does not have yet.
if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $bindgen_version" ]; then
  step "Building wasm-bindgen, which takes about three minutes."
  CARGO_PROFILE_RELEASE_OPT_LEVEL=1 cargo install --bin wasm-bindgen --root "$cache/tools" "wasm-bindgen-cli@$bindgen_version"
fi
scripts/vendor.sh

[ "${1:-}" = --test ] || exit 0

# Each is a program that tests run, and the Debian package that has it.
missing=()
for need in "${CHROMIUM:-chromium}:chromium" pdftotext:poppler-utils qpdf:qpdf shellcheck:shellcheck python3:python3-venv \
  zbarimg:zbar-tools ZXingReader:zxing-cpp-tools firefox-esr:firefox-esr WebKitWebDriver:webkit2gtk-driver Xvfb:xvfb \
  mdb-json:mdbtools msgfmt:gettext rclone:rclone ssh-keygen:openssh-client; do
  has "${need%:*}" || missing+=("${need##*:}")
done
# LibreOffice reads the exports back.
for part in calc draw writer; do
  [ -e "/usr/lib/libreoffice/share/registry/$part.xcd" ] || missing+=("libreoffice-$part-nogui")
done
# The databases that tests start for themselves, and the ODBC drivers that reach them.
for need in /usr/lib/postgresql/*/bin/initdb:postgresql /usr/sbin/mariadbd:mariadb-server-core /usr/bin/mariadb:mariadb-client-core \
  /usr/bin/openssl:openssl /usr/lib/*/odbc/psqlodbcw.so:odbc-postgresql /usr/lib/*/odbc/libsqlite3odbc.so:libsqliteodbc \
  /usr/lib/*/odbc/libmaodbc.so:odbc-mariadb /usr/lib/*/libodbc.so.2:libodbc2 /usr/lib/*/libgssapi_krb5.so.2:libgssapi-krb5-2; do
  compgen -G "${need%:*}" >/dev/null || missing+=("${need##*:}")
done
# Mondrian, the OLAP server, and what it runs on.
for need in mondrian:libmondrian-java jetty9-server:libjetty9-java postgresql:libpostgresql-jdbc-java log4j-1.2:liblog4j1.2-java \
  commons-collections3:libcommons-collections3-java commons-lang:libcommons-lang-java xercesImpl:libxerces2-java; do
  [ -e "/usr/share/java/${need%:*}.jar" ] || missing+=("${need##*:}")
done
has javac || missing+=(default-jdk-headless)
# Mono, whose System.Data writes DataSets as .NET does.
for need in /usr/bin/mcs:mono-mcs /usr/lib/mono/4.5/System.Data.dll:libmono-system-data4.0-cil \
  /usr/lib/mono/4.5/System.Net.Http.dll:libmono-system-net-http4.0-cil; do
  [ -e "${need%:*}" ] || missing+=("${need##*:}")
done
# The mail server that schedules send to.
[ -d /usr/lib/python3/dist-packages/aiosmtpd ] || missing+=(python3-aiosmtpd)
# What OpenSSH's server needs.
compgen -G '/usr/lib/*/libwrap.so.0' >/dev/null || missing+=(libwrap0)
[ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"

# Only unpacked, since installing it would open this machine to logins.
if [ ! -x "$cache/openssh/usr/sbin/sshd" ]; then
  step "Unpacking OpenSSH's server."
  mkdir -p "$cache/openssh"
  (cd "$cache/openssh" && as_root apt-get update -qq && apt-get download -qq openssh-server && dpkg -x openssh-server_*.deb .)
fi

odata=api/database/tests/servers/odata
[ $odata/node_modules/.package-lock.json -nt $odata/package-lock.json ] || npm ci --prefix $odata --ignore-scripts --no-audit --no-fund

{ cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1 || rustup component add rustfmt clippy

if [ "$(leptosfmt --version 2>/dev/null)" != "leptosfmt $leptosfmt_version" ]; then
  step "Building leptosfmt, which takes about two minutes."
  CARGO_PROFILE_DEV_DEBUG=0 cargo install --debug --locked --root "$cache/tools" "leptosfmt@$leptosfmt_version"
fi

if [ ! -x "$cache/tools/bin/mypy" ]; then
  python3 -m venv "$cache/python"
  "$cache/python/bin/pip" install --quiet ruff==0.17.8 mypy==2.5.0
  ln -sf "$cache/python/bin/ruff" "$cache/python/bin/mypy" "$cache/tools/bin"
fi

# The stand-in for SQL Server, and Microsoft's own ODBC driver.
stand_in=api/database/tests/servers/sql_server/requirements.txt
if ! cmp -s $stand_in "$cache/python/stand-in.txt"; then
  "$cache/python/bin/pip" install --quiet -r $stand_in
  cp $stand_in "$cache/python/stand-in.txt"
fi

# Debian has only MariaDB. MySQL itself is in conda-forge, and its tests say so if they must do without.
if [ ! -x "$cache/mysql/bin/mysqld" ] && has micromamba; then
  step "Installing MySQL 8."
  micromamba create --yes --quiet --prefix "$cache/mysql" --channel conda-forge mysql-server=8.4
fi

# veraPDF judges PDF/A and PDF/UA, and the makers of factur-x judge e-invoices.
if [ ! -x "$cache/verapdf/bin/verapdf" ] && has micromamba; then
  step "Installing veraPDF."
  micromamba create --yes --quiet --prefix "$cache/verapdf" --channel conda-forge verapdf=1.31.79
fi
if ! "$cache/python/bin/python" -c "import facturx, saxonche" 2>/dev/null; then
  "$cache/python/bin/pip" install --quiet factur-x==7.10 saxonche==13.1.1
fi

# The same goes for SeaweedFS, which speaks S3.
if [ ! -x "$cache/seaweedfs/bin/weed" ] && has micromamba; then
  step "Installing SeaweedFS."
  micromamba create --yes --quiet --prefix "$cache/seaweedfs" --channel conda-forge seaweedfs=4.18
fi
