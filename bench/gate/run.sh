#!/bin/sh
# run.sh PROGRAM DIR: runs the gate's two experiments into DIR, and then the commands that no sweep reaches.
# The exit status is 1 if a run crashed or made a false claim, or if a command gave a wrong answer.
set -eu
program=$1
out=$2
bench=$(cd "$(dirname "$0")/.." && pwd)
status=0

for experiment in gate.toml gate/fixed-platforms.toml; do
	"$program" run "$bench/$experiment" --out "$out" >/dev/null || status=$?
	[ $status -le 1 ] || exit $status
done

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$bench"/gate/*.toml "$bench"/gate/*.csv "$bench"/gate/*.nl "$bench"/../configs/problems/* "$scratch"
cp "$bench"/../solvers/testdata/too-much-torque.toml "$scratch"
cd "$scratch"

# expect PATTERN ARGUMENT...: the program must succeed, and print a line that matches.
expect() {
	pattern=$1
	shift
	if ! "$program" "$@" >printed 2>&1 || ! grep -Eq "$pattern" printed; then
		echo "quasisep $*: expected $pattern in:" >&2
		cat printed >&2
		status=1
	fi
}

# The active constraints, their prices, and the constraints in conflict.
expect 'active constraints +holds' solve tanks.toml --set demand=5 --design design.csv
expect 'active constraints +intensity' solve motors.toml --log
expect '^reserve .* active +3\.5' solve switches.toml
expect '^in conflict .*torque' solve too-much-torque.toml

# No step of a search may lose the optimum that another search found.
for problem in switches.toml shelves.toml vats.toml waves.toml; do
	"$program" solve $problem --json >record.json || status=1
	expect 'no step lost it' solve $problem --witness record.json
done

# Four designs of the end, without their cost of 2.4.
expect ' 192\.9' front vats.toml

# Two designs of each part: 4 for the designs, 1 for the widths and 0.25 for the rims.
expect '^objective +5\.25' solve trays.toml

# Curves, rows and chains, and the questions around an optimum.
expect '^status +optimal' solve seasons.toml --design seasons.csv
expect '^feasible +yes' evaluate seasons.toml seasons.csv
expect '^status +optimal' solve seasons.toml --from seasons.csv --within 1%

# Through .nl and .sol files and back, with the program itself as the other solver.
"$program" export waves.toml --to exported.nl >/dev/null || status=1
expect '4\.092' exported -AMPL
outside() {
	expect "^objective +$2" solve "$1" --method external --solver "$program" --options gap=1e-5 --time-limit 60 --log
}
outside waves.toml '4\.092'
outside vats-floor.toml '99\.06'
outside shelves.toml '1\.960'
exit $status
