#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The module on the 486 with 8 MB, in virtual time: rotational order against
# logical order and the limit. The chart lands in build/speed.svg.
set -euo pipefail
shopt -s inherit_errexit
top=$(cd "$(dirname "$0")/../.." && pwd)
PATH=$top/build:$PATH:/usr/sbin
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

TRACK_KB=8.704
TURN_KB_S=522.24 # at one revolution a track
WAKE_US=55       # from an interrupt to a woken thread, on this CPU

# make_disk CARD COMMAND_US INTERLEAVE. An interleave of "sim" or "486" is 1:1,
# with the skews that wdtool chooses on that host.
make_disk() {
	local make=(wdsim create disk --drive st-225 --card "$1" --command-us "$2")
	local options=(--drive st-225 --interleave 1 --skew auto --no-verify --yes)

	case $3 in
	sim)
		"${make[@]}" --blank
		wdtool format sim:disk "${options[@]}" >/dev/null 2>&1
		;;
	486)
		"${make[@]}" --blank
		"$top/tests/vm/run" --memory 8 --drive disk - <<-END
			modprobe wd1003
			wdtool format /dev/wda ${options[*]} >/dev/null 2>&1
		END
		;;
	*) "${make[@]}" --interleave "$3" ;;
	esac
}

# measure PLANNING SETUP JOB: prints KB/s, CPU %, IRQs a sector.
# A job prints the sectors of data that it has moved. The kernel's own accounts
# miss the time in an interrupt handler, so a loop counts what is left of the CPU.
measure() {
	local copy=disk.$BASHPID

	cp disk "$copy"
	"$top/tests/vm/run" --memory 8 --drive "$copy" --share . - <<-END |
		set -e
		modprobe wd1003 wda=615,4,17,300,670
		echo $1 >/sys/block/wda/wd1003/planning
		$2
		sample() { head -n 1 /proc/stat; grep wd1003 /proc/interrupts; }
		spin() {
			nice -n 19 sh -c 'trap "echo spun \\\$n; exit" TERM; while :; do n=\$((n + 1)); done' &
			sleep 5
			kill \$!
			wait \$!
		}
		spin
		{ sleep 5; spin; } &
		sample
		$3
		sample
		wait
	END
		awk '
			/^cpu/ { ticks = -ticks; for (i = 2; i <= NF; i++) ticks += $i }
			/wd1003/ { irqs = -irqs + $2 }
			/^spun/ { idle = busy; busy = $2 }
			NF == 1 { sectors = $1 }
			END { printf "%.1f %.0f %.2f\n", sectors * 51.2 / ticks, 100 - 100 * busy / idle, irqs / sectors }'
	wdsim stats "$copy" | jq -e '.violations == 0' >/dev/null
	rm "$copy"
}

# compare NAME LIMIT_KB_S SETUP JOB: one line of results.
compare() {
	measure 0 "${@:3}" >logical &
	measure 1 "${@:3}" >ours
	wait $!
	echo "$1|$(<ours) $(<logical) $2"
}

limit_kb_s() {
	"$top/build/bench/limit" disk "$1" $WAKE_US | awk "{ print $TURN_KB_S / \$1 }"
}

# The tree has 120 files of 1 to 40 KB, in 6 folders.
make_tree() {
	local i

	for ((i = 0; i < 120; i++)); do
		mkdir -p tree/dir$((i % 6))
		head -c $((1024 * (1 + i * 7 % 40))) /dev/zero >tree/dir$((i % 6))/file$i
	done
	cat tree/*/* | wc -c
}

jobs_on_one_disk() {
	local limit bytes

	make_disk wd1003 300 3
	limit=$(limit_kb_s 300)
	compare 'Write, WD1003 300 us 3:1' "$limit" '' \
		'dd if=/dev/zero of=/dev/wda bs=34k count=615 conv=fsync 2>/dev/null; echo 41820'
	# The mean seek, then 8 sectors at the best pace within a cylinder.
	compare 'Random 4 KiB reads, same disk' \
		"$(awk "BEGIN { print 4.096 / (0.065 + 8 / 17 * ($TRACK_KB / $limit - 0.005)) }")" \
		'' 'blkio random /dev/wda 1 1000; echo 8000'
	bytes=$(make_tree)
	compare 'Copy a tree to FAT, same disk' "$limit" \
		'mkfs.vfat /dev/wda >/dev/null; mount -t vfat /dev/wda /mnt' \
		"cp -r /share/tree /mnt; umount /mnt; echo $((bytes / 512))"
}

rescue_turns() {
	local before

	cp disk rescued
	before=$(wdsim stats rescued | jq .revolutions)
	rm -f image*
	wdtool rescue sim:rescued image image.map --drive st-225 >/dev/null 2>&1
	wdsim stats rescued | jq "(.revolutions - $before) / 2460"
}

all_jobs() {
	local job='dd if=/dev/wda of=/dev/null bs=68k 2>/dev/null; echo 41820'
	local card delay interleave title

	while read -r card delay interleave title; do
		make_disk "$card" "$delay" "$interleave"
		# A format leaves the heads far from home.
		wdtool sector sim:disk 0 0 1 >/dev/null
		echo "$(compare "Read, ${card^^} $delay us ${title:-$interleave:1}" \
			"$(limit_kb_s "$delay")" '' "$job") $(rescue_turns)"
	done <<-END
		wd1003 1000 1
		wd1003 1000 6
		wd1003 300 3
		wd1006 300 sim 1:1, sim: skews
		wd1006 300 486 1:1, 486 skews
	END
	jobs_on_one_disk
}

all_jobs >results
awk -v turn=$TURN_KB_S -f "$top/tests/bench/speed-table.awk" results
awk -f "$top/tests/bench/speed-chart.awk" results >"$top/build/speed.svg"
