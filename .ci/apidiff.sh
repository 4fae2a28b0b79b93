#!/bin/sh
# Fails if an exported Go name of a released commit is gone, or has changed in a way that breaks its users.
# It needs the clone's history back to those commits, and installs apidiff into bin/ once.
set -eu
cd "$(dirname "$0")/.."
releases="46392c4e2542c7617edead42d299169de7a7c47d d6d80da7b08bcfc390fbedecc7bf1c459be220b2"
apidiff_version=v0.0.0-20261211212107-2c960c75c82f

for release in $releases; do
	if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
		echo "apidiff.sh: this clone lacks the released commit $release; git fetch --unshallow gets it" >&2
		exit 2
	fi
done
tools=$PWD/bin/apidiff-$apidiff_version
[ -x "$tools/apidiff" ] || GOBIN=$tools go install golang.org/x/exp/cmd/apidiff@$apidiff_version

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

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

status=0
for release in $releases; do
	source=$work/$release
	mkdir "$source"
	git archive "$release" | tar -x -C "$source"
	short=$(git rev-parse --short "$release")
	# Commands and internal packages have no names that another module can use.
	for package in $(cd "$source" && go list -f '{{if ne .Name "main"}}{{.ImportPath}}{{end}}' ./... | grep -v /internal/); do
		(cd "$source" && "$tools/apidiff" -w "$work/api" "$package")
		breaks "$package" >"$work/broken"
		if [ -s "$work/broken" ]; then
			echo "$package breaks the API of $short:"
			cat "$work/broken"
			status=1
		else
			echo "$package keeps the API of $short"
		fi
	done
done
exit $status
