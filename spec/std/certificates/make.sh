#!/bin/sh
# Makes the certificates and keys that the TLS specs use, with the `openssl` command. They guard nothing.
set -eu
out=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

cat > ca.conf <<'END'
[ca]
default_ca = tests
[tests]
database = index
serial = serial
new_certs_dir = .
default_md = sha256
policy = any
unique_subject = no
[any]
commonName = supplied
END
: > index
echo 01 > serial

for name in authority intermediate stranger leaf; do
  openssl ecparam -name prime256v1 -genkey -noout -out $name.key
done
openssl genpkey -quiet -algorithm RSA -pkeyopt rsa_keygen_bits:2048 -out rsa.key

# issue NAME KEY COMMON_NAME ISSUER LAST_YEAR [EXTENSION]...
issue() {
  name=$1 key=$2 subject=$3 issuer=$4 year=$5
  shift 5
  printf '%s\n' "$@" > extensions
  if [ "$issuer" = itself ]; then signer="-selfsign -keyfile $key.key"; else signer="-cert $issuer.pem -keyfile $issuer.key"; fi
  openssl req -new -key "$key.key" -subj "/CN=$subject" -out request
  openssl ca -batch -notext -config ca.conf $signer ${1:+-extfile extensions} -in request -out "$name.pem" \
    -startdate 20000101000000Z -enddate "${year}0101000000Z" 2> /dev/null
}

signs=basicConstraints=critical,CA:TRUE
local=subjectAltName=DNS:localhost,IP:127.0.0.1
issue authority authority "Test authority" itself 2999 $signs
issue stranger stranger "Test authority" itself 2999 $signs
issue intermediate intermediate "Test intermediate" authority 2999 $signs
issue server leaf localhost authority 2999 $local extendedKeyUsage=serverAuth
issue client leaf "Test client" authority 2999 extendedKeyUsage=clientAuth
issue chained rsa localhost intermediate 2999 $local
issue expired leaf localhost authority 2001 $local
issue misnamed leaf localhost authority 2999 'subjectAltName=DNS:*.other.test'
issue forged leaf localhost stranger 2999 $local
issue self_signed leaf localhost itself 2999 $local $signs
issue version_1 leaf localhost authority 2999
issue forged_version_1 leaf localhost stranger 2999

rm stranger.pem
cp ./[a-z]*.pem leaf.key rsa.key "$out"
