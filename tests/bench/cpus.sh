#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The cases of sweep.sh, with the module itself on both of the rig's CPUs: dd
# reads a whole drive in each. Every case is listed in build/cpus.txt.
# Usage: cpus.sh [CARD]...
set -euo pipefail
shopt -s inherit_errexit
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cards=${*:-wd1002 wd1003 wd1006 wd1006-rll}

# read_drive DISK SECTORS PLANNING [OPTION]: prints revolutions a track.
read_drive() {
	tests/vm/run --memory 8 --drive "$1" "${@:4}" - <<-END |
		set -e
		modprobe wd1003 wda=615,4,$2
		echo $3 >/sys/block/wda/wd1003/planning
		cat /proc/uptime
		dd if=/dev/wda of=/dev/null bs=68k 2>/dev/null
		cat /proc/uptime
	END
		awk '{ seconds = $1 - seconds } END { printf "%.3f", seconds * 60 / 2460 }'
	build/wdsim stats "$1" | jq -e '.violations == 0' >/dev/null
}

# measure CARD INTERLEAVE COMMAND_US WAKE_US TICK_US [OPTION]: a line like those
# of sweep.c, and then the limit for a host that a timer tick always holds up.
measure() {
	local disk=$work/$1.$2.$3.$4 sectors=17 turns best logical ticking

	[[ $1 != *rll ]] || sectors=26
	build/wdsim create "$disk" --geometry "615,4,$sectors" --card "$1" \
		--interleave "$2" --command-us "$3"
	cp "$disk" "$disk.logical"
	read -r best logical < <(build/bench/limit "$disk" "$3" "$4")
	read -r ticking _ < <(build/bench/limit "$disk" "$3" $(($4 + $5)))
	turns=$(read_drive "$disk" $sectors 1 "${@:6}")
	# Only a case that trails logical order's own limit needs it measured.
	if awk "BEGIN { exit $turns <= $logical }"; then
		logical=$(read_drive "$disk.logical" $sectors 0 "${@:6}")
	fi
	echo "$1 $2 $3 $4 $turns $logical $best $ticking"
	rm "$disk" "$disk.logical"
}

# on_cpu WAKE_US TICK_US [OPTION]: its times to wake a thread, and for a tick.
on_cpu() {
	local card interleave delay

	for card in $cards; do
		for interleave in {1..8}; do
			for delay in 100 300 600 1000 2000 3000; do
				measure "$card" "$interleave" $delay "$@"
			done
		done
	done
}

on_cpu 55 67 >"$work/Fast" &
on_cpu 248 270 --slow >"$work/Slow"
wait $!
cat "$work/Fast" "$work/Slow" >build/cpus.txt

echo '| CPU and card | Cases | Worst time against logical order | Worst against the limit |'
echo '|---|---|---|---|'
for cpu in Fast Slow; do
	awk '!/rll/' "$work/$cpu" | awk -v job="$cpu, MFM" -f tests/bench/sweep-worst.awk
	awk '/rll/' "$work/$cpu" | awk -v job="$cpu, RLL" -f tests/bench/sweep-worst.awk
done
awk '$5 > 1.12 * $7 { cases++; if ($5 / $8 > worst) worst = $5 / $8 }
	END {
		printf "\nCases more than 12%% above the limit: %d", cases
		if (cases) printf "; their worst against the limit with a tick: %+.1f%%", 100 * worst - 100
		print ""
	}' build/cpus.txt
