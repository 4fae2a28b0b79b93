#!/bin/sh
# Builds quasisep, runs the gate's problems and compares the runs with bench/baseline.
# Arguments go to `quasisep compare`. The exit status is 0 only if the gate passes.
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

go build -o "$work/quasisep" ./cmd/quasisep
status=0
bench/gate/run.sh "$work/quasisep" "$work/new" || status=$?
"$work/quasisep" compare bench/baseline "$work/new" "$@" # which also names each crash and false claim
exit $status
