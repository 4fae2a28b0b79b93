#!/bin/sh
# Installs those of the named Debian packages that are missing. Needs Debian or Ubuntu, and root or sudo.
set -eu
[ "$(id -u)" = 0 ] || exec sudo "$0" "$@"

for package in "$@"; do
	dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' && continue
	apt-get update -qq
	DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
	break
done
