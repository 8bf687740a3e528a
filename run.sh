#!/bin/sh
# Regenerates every figure and table of the paper, in results/paper/NAME or,
# with -out DIR, in DIR/NAME. The folder "column" beside those has each figure at
# the width of a column. Other flags go to each experiment, as in
# ./run.sh -runs 50 -out /tmp/quick
set -eu
root=$(dirname -- "$0")
out=$root/results/paper

# Take -out from among the flags, and keep the rest in order.
left=$#
while [ "$left" -gt 0 ]; do
	flag=$1
	shift
	left=$((left - 1))
	case $flag in
	-out | --out)
		[ "$left" -gt 0 ] || { echo "run.sh: -out needs a folder" >&2 && exit 2; }
		out=$1
		shift
		left=$((left - 1))
		;;
	-out=* | --out=*) out=${flag#*=} ;;
	-h | -help | --help) sed -n '2,5s/^# //p' "$0" && exit ;;
	*) set -- "$@" "$flag" ;;
	esac
done

# The copies that the docs show come with the checkout. They are ours to replace, so each folder's ledger is told.
if [ "$out" = "$root/results/paper" ] && [ -f "$root/.gitignore" ]; then
	sed -n 's|^!/results/paper/\(..*\)|\1|p' "$root/.gitignore" | while read -r pattern; do
		for file in "$out"/$pattern; do
			[ ! -f "$file" ] || basename -- "$file" >>"$(dirname -- "$file")/.written"
		done
	done
fi

build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
trap 'exit 130' INT
trap 'exit 143' TERM
go build -C "$root" -o "$build/trajbench" ./engine
for name in comparison window runtime priors lowpd profile absorption comparison-weights priors-weights lowpd-weights; do
	printf '== %s ==\n' "$name"
	"$build/trajbench" -exp "$name" -out "${out:?-out needs a folder}/$name" "$@"
	case " $* " in *-dry-run* | *-shard*) continue ;; esac
	# The same figures follow at the width of a journal's column.
	for figure in "$out/$name"/*.pdf; do
		figure=$(basename -- "$figure" .pdf)
		mkdir -p -- "$out/column"
		"$build/trajbench" plot -quiet -figure "$figure" -out "$out/column/$name-$figure.pdf" -- "$out/$name"
	done
done
