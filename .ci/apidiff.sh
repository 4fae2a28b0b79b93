#!/bin/sh
# Fails if an exported Go name of the released commit is gone, or has changed in a way that breaks its users.
# It needs the clone's history back to that commit, and installs apidiff into bin/ once.
set -eu
cd "$(dirname "$0")/.."
released=46392c4e2542c7617edead42d299169de7a7c47d
apidiff_version=v0.0.0-20261211212107-2c960c75c82f

if ! git cat-file -e "$released^{commit}" 2>/dev/null; then
	echo "apidiff.sh: this clone lacks the released commit $released; git fetch --unshallow gets it" >&2
	exit 2
fi
tools=$PWD/bin/apidiff-$apidiff_version
[ -x "$tools/apidiff" ] || GOBIN=$tools go install golang.org/x/exp/cmd/apidiff@$apidiff_version

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/released"
git archive $released | tar -x -C "$work/released"

# Commands and internal packages have no names that another module can use.
packages=$(cd "$work/released" && go list -f '{{if ne .Name "main"}}{{.ImportPath}}{{end}}' ./... | grep -v /internal/)
status=0
for package in $packages; do
	(cd "$work/released" && "$tools/apidiff" -w "$work/api" "$package")
	broken=$("$tools/apidiff" -incompatible "$work/api" "$package")
	if [ -n "$broken" ]; then
		printf '%s breaks its released API:\n%s\n' "$package" "$broken"
		status=1
	else
		echo "$package keeps its released API"
	fi
done
exit $status
