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

# apidiff takes a type that moved behind an alias for another type. So a change of nothing but a type's package
# within experiments/ is dropped, and each moved type's fields and methods are compared in its new package.
real_changes() {
	"$tools/apidiff" -allow-internal -incompatible "$work/api" "$1" >"$work/changes"
	sed -E "s#$(go list -m)/experiments(/internal/[a-z]+)?\.##g" "$work/changes" | sed '/: changed from \(.*\) to \1$/d'
}

breaks() {
	real_changes "$1"
	sed -n 's/^- \([A-Za-z]*\): changed from \1 to \(.*\)\.\1$/\1 \2/p' "$work/changes" >"$work/moved"
	while read -r name home; do
		real_changes "$home" >"$work/members"
		sed -En "/^- (\(\*)?$name[).:]/p" "$work/members"
	done <"$work/moved"
}

# Commands and internal packages have no names that another module can use.
packages=$(cd "$work/released" && go list -f '{{if ne .Name "main"}}{{.ImportPath}}{{end}}' ./... | grep -v /internal/)
status=0
for package in $packages; do
	(cd "$work/released" && "$tools/apidiff" -w "$work/api" "$package")
	breaks "$package" >"$work/broken"
	broken=$(cat "$work/broken")
	if [ -n "$broken" ]; then
		printf '%s breaks its released API:\n%s\n' "$package" "$broken"
		status=1
	else
		echo "$package keeps its released API"
	fi
done
exit $status
