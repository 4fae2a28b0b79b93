#!/bin/sh
# Replaces bench/baseline with the runs of the code as it stands, and shows what changed.
# A sweep with a crash or a false claim leaves the baseline as it was.
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

go build -buildvcs=auto -o "$work/quasisep" ./cmd/quasisep
bench/gate/run.sh "$work/quasisep" "$work/new"
if grep -q '"status":"time_limit"' "$work"/new/runs/*.json; then
	echo "renew.sh: a run hit its time limit, and its work would not be compared; give it a node limit" >&2
	exit 1
fi
if [ -d bench/baseline ]; then
	"$work/quasisep" compare bench/baseline "$work/new" || true
fi
rm -rf bench/baseline
mkdir bench/baseline
cp -R "$work/new/runs" "$work/new/problems" bench/baseline
echo "bench/baseline is renewed; commit it with the change that called for it" >&2
