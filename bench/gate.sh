#!/bin/sh
# Builds quasisep, runs bench/gate.toml and compares the runs with bench/baseline.
# Arguments go to `quasisep compare`. The exit status is 0 only if the gate passes.
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

go build -o "$work/quasisep" ./cmd/quasisep
# Status 1 is a crash or a false claim, which compare names and fails.
"$work/quasisep" run bench/gate.toml --out "$work/new" >/dev/null || [ $? = 1 ]
"$work/quasisep" compare bench/baseline "$work/new" "$@"
