#!/usr/bin/env bash
# Runs a throwaway database server on a free loopback port, until standard input closes.
# Usage: database.sh postgres|mariadb|mysql|sqlserver
# The last is a stand-in, which runs on PostgreSQL.
# Once it is ready it prints one line: its URL, and the file of the authority that signed its certificate for localhost.
set -euo pipefail
PATH=$PATH:/usr/sbin:$(find /usr/lib/postgresql -maxdepth 2 -name bin 2>/dev/null | sort -V | tail -1)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/beryl
scripts=$(realpath "$(dirname "$0")")
stand_in=$(realpath "$scripts/../api/database/tests/servers/sql_server/serve.py")

work=$(mktemp -d)
server=
finish() {
  if [ -n "$server" ]; then
    kill "-$signal" "$server" 2>/dev/null || true
    wait "$server" 2>/dev/null || true
  else
    cat "$work/log" >&2
  fi
  rm -rf "$work"
}
trap finish EXIT
cd "$work"
exec 3>&1 >>log
password=throwaway-$RANDOM$RANDOM
port=$(node -e 'const s = require("net").createServer().listen(0, "127.0.0.1", () => { process.stdout.write(String(s.address().port)); s.close(); })')

"$scripts/certificates.sh" 2>>log
echo "$password" >password
cat >init.sql <<END
CREATE DATABASE beryl CHARACTER SET utf8mb4;
CREATE USER beryl@localhost IDENTIFIED BY '$password';
GRANT ALL ON *.* TO beryl@localhost WITH GRANT OPTION;
END

# PostgreSQL and MariaDB will not run as root.
as_user=()
if [ "$(id -u)" = 0 ]; then
  chown -R nobody .
  as_user=(setpriv --reuid nobody --regid nogroup --clear-groups)
fi

case ${1:-} in
  postgres | sqlserver)
    "${as_user[@]}" initdb -D data -U beryl --pwfile password -A scram-sha-256 -E UTF8 --locale C.UTF-8 --no-sync 2>>log
    "${as_user[@]}" postgres -D data -h 127.0.0.1 -p "$port" -k "$work" -F -c ssl=on \
      -c "ssl_cert_file=$work/certificate.pem" -c "ssl_key_file=$work/key.pem" </dev/null 2>>log &
    server=$! signal=QUIT url=postgres://beryl:$password@127.0.0.1:$port/postgres
    is_ready() { pg_isready -q -h 127.0.0.1 -p "$port"; }
    ;;
  mariadb)
    small=(--no-defaults "--datadir=$work/data" --innodb-log-file-size=8M --innodb-flush-log-at-trx-commit=0)
    "${as_user[@]}" mariadb-install-db "${small[@]}" --skip-test-db --force 2>>log
    "${as_user[@]}" mariadbd "${small[@]}" --bind-address=127.0.0.1 "--port=$port" "--socket=$work/socket" \
      "--init-file=$work/init.sql" "--ssl-cert=$work/certificate.pem" "--ssl-key=$work/key.pem" </dev/null 2>>log &
    server=$! signal=KILL url=mysql://beryl:$password@127.0.0.1:$port/beryl
    is_ready() { MYSQL_PWD=$password mariadb --no-defaults -h 127.0.0.1 -P "$port" -u beryl -e 'SELECT 1' </dev/null 2>/dev/null; }
    ;;
  mysql)
    small=(--no-defaults "--datadir=$work/data" "--user=$(id -un)" --skip-log-bin --skip-innodb-doublewrite
      --innodb-redo-log-capacity=8M --innodb-flush-log-at-trx-commit=0 --innodb-flush-method=nosync)
    "$cache/mysql/bin/mysqld" "${small[@]}" --initialize-insecure 2>>log
    "$cache/mysql/bin/mysqld" "${small[@]}" --bind-address=127.0.0.1 "--port=$port" "--socket=$work/socket" --mysqlx=OFF \
      --skip-performance-schema "--init-file=$work/init.sql" </dev/null 2>>log &
    server=$! signal=KILL url=mysql://beryl:$password@127.0.0.1:$port/beryl
    is_ready() { grep -q "ready for connections" log; }
    ;;
  *)
    echo "Usage: database.sh postgres|mariadb|mysql|sqlserver"
    exit 2
    ;;
esac

until is_ready; do
  if ! kill -0 "$server" 2>/dev/null || [ "$SECONDS" -gt 120 ]; then
    cat log >&2
    exit 1
  fi
  sleep 0.1
done
if [ "$1" = sqlserver ]; then
  "$cache/python/bin/python" -B "$stand_in" "$url" certificate.pem key.pem | sed -u "s|\$| $work/ca.pem|" >&3
else
  echo "$url $work/ca.pem" >&3
  cat >/dev/null
fi
