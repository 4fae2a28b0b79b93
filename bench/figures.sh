#!/bin/sh
# Runs experiments of this folder afresh, and puts their reports' tables into docs/benchmarks.md. Use a quiet machine.
#
#   bench/figures.sh families scale      those two; without a name, all that the page shows
#
# The page marks a table's place with the lines <!-- EXPERIMENT/TABLE: COLUMN, COLUMN --> and <!-- end -->.
# Without columns, all are taken. The runs and the whole reports stay in results/bench.
set -eu
cd "$(dirname "$0")/.."
page=docs/benchmarks.md
out=results/bench
# shellcheck disable=SC2046 # the names are single words
[ $# -gt 0 ] || set -- $(sed -n 's|^<!-- \([a-z-]*\)/.*|\1|p' "$page" | uniq)

# columns prints a report's table without its title, and with only the listed columns.
columns() {
	awk -F '|' -v wanted="$2" '
		NR <= 2 { next }
		!/^\|/ { print; next }
		NR == 3 {
			for (i = 2; i < NF; i++) {
				heading = $i
				gsub(/^ +| +$/, "", heading)
				kept[i] = wanted == "" || index(", " wanted ", ", ", " heading ", ")
			}
		}
		{
			row = "|"
			for (i = 2; i < NF; i++) if (kept[i]) row = row $i "|"
			print row
		}' "$1"
}

go build -o "$out/quasisep" ./cmd/quasisep
for name; do
	rm -rf "${out:?}/${name:?}"
	# Status 1 is a crash or a wrong run, which the tables show.
	"$out/quasisep" run "bench/$name.toml" --out "$out/$name" || [ $? = 1 ]
	replacing=false
	while IFS= read -r line; do
		[ "$line" != '<!-- end -->' ] || replacing=false
		$replacing || printf '%s\n' "$line"
		case $line in "<!-- $name/"*)
			mark=${line#'<!-- '*/} && mark=${mark%' -->'}
			table=${mark%%:*} && wanted=${mark#"$table"}
			columns "$out/$name/tables/$table.md" "${wanted#: }"
			replacing=true
			;;
		esac
	done <"$page" >"$out/page.md"
	cp "$out/page.md" "$page"
	[ "$name" != general ] || cp "$out/general/plots/profile-time.svg" docs/pictures/profile.svg
done
