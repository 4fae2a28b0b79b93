#!/bin/sh
# Builds quasisep and reproduces the paper. With a command as first argument, it runs that command.
set -eu
root=$(cd "$(dirname "$0")" && pwd)
if ! command -v go >/dev/null; then
	echo "run.sh: Go is not installed; quasisep needs Go 1.26 or later" >&2
	exit 2
fi
build() { go build -C "$root" "$@" -o bin/quasisep ./cmd/quasisep; }
build -buildvcs=auto 2>/dev/null || build -buildvcs=false # git may refuse to name the commit of another user's clone
case ${1-} in
--version | -v) ;;
"" | -*) set -- paper "$@" ;;
esac
exec "$root/bin/quasisep" "$@"
