#!/usr/bin/env bash
# Makes a throwaway authority, ca.pem, in the current folder, and from it certificate.pem and key.pem for localhost.
set -euo pipefail

new_key=(-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2)
openssl req -x509 "${new_key[@]}" -subj /CN=authority -keyout ca.key -out ca.pem
openssl req -x509 "${new_key[@]}" -subj /CN=localhost -CA ca.pem -CAkey ca.key -keyout key.pem -out certificate.pem \
  -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE
