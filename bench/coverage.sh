#!/bin/sh
# Measures how much of each package under solvers/ the gate's runs execute, and fails if one has less than 60 %.
# The gate notices a change only in code that its runs reach.
set -eu
cd "$(dirname "$0")/.."
least=60
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Packages that only tests import are not in the program, and so not in the measurement.
go build -cover -coverpkg=./solvers/...,./cmd/quasisep -o "$work/quasisep" ./cmd/quasisep
mkdir "$work/counts"
GOCOVERDIR=$work/counts bench/gate/run.sh "$work/quasisep" "$work/runs"
# A sweep writes no certificates, so those of a few of its problems are written here.
for problem in configs/problems/motors.toml solvers/testdata/budget.toml solvers/testdata/split-flow.toml bench/gate/wire.toml bench/gate/free.toml; do
	GOCOVERDIR=$work/counts "$work/quasisep" solve "$problem" --certificate "$work/proof.gz" >/dev/null
done
go tool covdata textfmt -i "$work/counts" -o "$work/profile"

# A line of the profile is FILE:PLACE STATEMENTS TIMES.
awk -v least=$least '
	$1 ~ /\/solvers\// {
		name = $1
		sub(/\/[^\/]*$/, "", name)
		name = substr(name, index(name, "/solvers") + 1)
		all[name] += $2
		if ($3 > 0) run[name] += $2
		measured = 1
	}
	END {
		for (name in all) {
			if (all[name] == 0) continue
			share = 100 * run[name] / all[name]
			printf "%-44s %5.1f %% of %4d statements%s\n", name, share, all[name], share < least ? ", which is below " least " %" : "" | "sort"
			if (share < least) failed = 1
		}
		close("sort")
		exit failed || !measured
	}' "$work/profile"
