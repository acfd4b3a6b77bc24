#!/usr/bin/env bash
# Runs a throwaway file server on free loopback ports, until standard input closes.
# Usage: destination.sh openssh|sftp|webdav|s3
# The first takes a key. The next two are rclone's, and take a password. The last is SeaweedFS.
# Once it is ready it prints a line of JSON: a destination for it, and the folder where the files can be read.
# It answers each line of input when that folder has all that the server has.
set -euo pipefail
cache=${XDG_CACHE_HOME:-$HOME/.cache}/beryl
scripts=$(realpath "$(dirname "$0")")

work=$(mktemp -d)
server=
finish() {
  kill -KILL "$server" 2>/dev/null || cat "$work/log" >&2
  wait "$server" 2>/dev/null || true
  rm -rf "$work"
}
trap finish EXIT
cd "$work"
exec 3>&1 >>log 2>&1
mkdir files
export RCLONE_CONFIG=$work/rclone.conf
unset AWS_CA_BUNDLE

read -ra ports < <(python3 -c '
import socket
held = [socket.create_server(("127.0.0.1", 0)) for _ in range(8)]
print(*(it.getsockname()[1] for it in held))')
port=${ports[0]}
secret=throwaway-$RANDOM$RANDOM
user=beryl
declare -A settings=([folder]="out/March 2025")

new_host_key() {
  ssh-keygen -q -t "$1" -N '' -f host
  settings+=([kind]=sftp [address]="127.0.0.1:$port" [host_key]="$(ssh-keygen -lf host | cut -d' ' -f2)")
}
is_listening() { (: <"/dev/tcp/127.0.0.1/$port") 2>/dev/null; }
is_ready() { is_listening; }
catch_up() { :; }

case $1 in
  openssh)
    new_host_key ed25519
    ssh-keygen -q -t rsa -b 2048 -N '' -f client
    secret=$(cat client)
    settings[folder]=$work/files/${settings[folder]}
    cp "$cache/openssh/usr/sbin/sshd" .
    printf '%s\n' "ListenAddress 127.0.0.1:$port" "HostKey $work/host" "AuthorizedKeysFile $work/client.pub" \
      "StrictModes no" "PidFile none" "Subsystem sftp internal-sftp" >config
    helpers=$cache/openssh/usr/lib/openssh
    if [ -e "$helpers/sshd-session" ]; then
      cp "$helpers"/sshd-* .
      echo "SshdSessionPath $work/sshd-session" >>config
      [ ! -e sshd-auth ] || echo "SshdAuthPath $work/sshd-auth" >>config
    fi
    # As root it would need a system user of its own, and would let root in.
    user=$(id -un)
    as_user=()
    if [ "$user" = root ]; then
      user=daemon
      chown -R daemon .
      as_user=(setpriv --reuid daemon --regid daemon --clear-groups)
    fi
    "${as_user[@]}" "$work/sshd" -D -e -f config </dev/null &
    ;;
  sftp)
    new_host_key rsa
    rclone serve sftp files --addr "127.0.0.1:$port" --key host --user $user --pass "$secret" --authorized-keys '' </dev/null &
    ;;
  webdav)
    "$scripts/certificates.sh"
    settings+=([kind]=webdav [address]="https://localhost:$port/dav" [certificate]="$(cat ca.pem)")
    rclone serve webdav files --addr "127.0.0.1:$port" --baseurl /dav --cert certificate.pem --key key.pem \
      --user $user --pass "$secret" </dev/null &
    ;;
  s3)
    settings+=([kind]=s3 [address]="http://127.0.0.1:$port" [bucket]=billing)
    echo "{\"identities\": [{\"name\": \"$user\", \"actions\": [\"Admin\", \"Read\", \"List\", \"Write\"],
      \"credentials\": [{\"accessKey\": \"$user\", \"secretKey\": \"$secret\"}]}]}" >s3.json
    printf '%s\n' '[s3]' 'type = s3' 'provider = Other' "endpoint = ${settings[address]}" "access_key_id = $user" \
      "secret_access_key = $secret" >rclone.conf
    mkdir volumes
    TMPDIR=$work "$cache/seaweedfs/bin/weed" server -dir volumes -ip 127.0.0.1 -ip.bind 127.0.0.1 -master.telemetry=false \
      -master.volumeSizeLimitMB 16 -volume.max 30 -volume.minFreeSpace 0 -s3 -s3.config s3.json -s3.port.iceberg 0 \
      -s3.port "$port" -s3.port.grpc "${ports[1]}" -master.port "${ports[2]}" -master.port.grpc "${ports[3]}" \
      -volume.port "${ports[4]}" -volume.port.grpc "${ports[5]}" -filer.port "${ports[6]}" -filer.port.grpc "${ports[7]}" </dev/null &
    is_ready() { is_listening && rclone mkdir s3:billing && rclone copy s3.json s3:billing && rclone delete s3:billing; }
    # A file can be replaced within a second by another of its size.
    catch_up() { rclone sync --ignore-times s3:billing files; }
    ;;
esac
server=$!
until is_ready; do
  kill -0 $server
  sleep 0.1
done

settings[user]=$user
python3 -c '
import json, sys
files, secret, *pairs = sys.argv[1:]
settings = dict(zip(pairs[::2], pairs[1::2]))
print(json.dumps({"files": files, "destination": {"name": "Archive", "settings": settings, "secret": secret}}))
' "$work/files" "$secret" "${settings[@]@k}" >&3
while read -r; do
  catch_up
  echo >&3
done
