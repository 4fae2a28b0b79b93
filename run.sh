#!/bin/sh
# Builds quasisep and reproduces the paper. With a command as first argument, it runs that command.
set -eu
root=$(cd "$(dirname "$0")" && pwd)
if ! command -v go >/dev/null; then
	echo "run.sh: Go is not installed; quasisep needs Go 1.26 or later" >&2
	exit 2
fi
go build -C "$root" -o bin/quasisep ./cmd/quasisep
case ${1-} in
--version | -v) ;;
"" | -*) set -- paper "$@" ;;
esac
exec "$root/bin/quasisep" "$@"
