#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The cases of sweep.sh, with the module itself on both of the rig's CPUs: dd
# reads a whole drive in each. Every case is listed in build/cpus.txt.
set -euo pipefail
shopt -s inherit_errexit
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# measure CARD INTERLEAVE COMMAND_US WAKE_US [OPTION]: a line like sweep.c's.
measure() {
	local disk=$work/$1.$2.$3.$4 sectors=17 turns best logical

	[[ $1 != *rll ]] || sectors=26
	build/wdsim create "$disk" --geometry "615,4,$sectors" --card "$1" \
		--interleave "$2" --command-us "$3"
	turns=$(
		tests/vm/run --memory 8 --drive "$disk" "${@:5}" - <<-END |
			set -e
			modprobe wd1003 wda=615,4,$sectors
			cat /proc/uptime
			dd if=/dev/wda of=/dev/null bs=68k 2>/dev/null
			cat /proc/uptime
		END
			awk '{ seconds = $1 - seconds } END { printf "%.3f", seconds * 60 / 2460 }'
	)
	build/wdsim stats "$disk" | jq -e '.violations == 0' >/dev/null
	read -r best logical < <(build/bench/limit "$disk" "$3" "$4")
	echo "$1 $2 $3 $4 $turns $logical $best"
	rm "$disk"
}

# on_cpu WAKE_US [OPTION]: that is its time from an interrupt to a woken thread.
on_cpu() {
	local card interleave delay

	for card in wd1002 wd1003 wd1006 wd1006-rll; do
		for interleave in {1..8}; do
			for delay in 100 300 600 1000 2000 3000; do
				measure $card "$interleave" $delay "$@"
			done
		done
	done
}

on_cpu 55 >"$work/fast" &
on_cpu 248 --slow >"$work/slow"
wait $!
cat "$work/fast" "$work/slow" >build/cpus.txt

echo '| CPU | Cases | Worst time against logical order | Worst against the limit |'
echo '|---|---|---|---|'
for cpu in fast slow; do
	awk -v job=$cpu -f tests/bench/sweep-worst.awk "$work/$cpu"
done
