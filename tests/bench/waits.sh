#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The module with two ST-225s, in virtual time: who waits how long for the card.
set -euo pipefail
shopt -s inherit_errexit
ROOT=$(cd "$(dirname "$0")/../.." && pwd)
PATH=$ROOT/build:$PATH
# shellcheck source=tests/support/model.bash
. "$ROOT/tests/support/model.bash"
# shellcheck source=tests/support/vm.bash
. "$ROOT/tests/support/vm.bash"
# shellcheck source=tests/support/waits.bash
. "$ROOT/tests/support/waits.bash"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# quietly COMMAND...: its output is shown only if it fails.
quietly() {
	(trap '[ $? = 0 ] || cat log >&2' EXIT && "$@" >log 2>&1)
}

# row TITLE [FILE]: how many times there are, their median and the longest.
row() {
	sort -n "${2:-waits}" | awk -v title="$1" '$1 >= 0 { ms[++n] = $1 }
		END { printf "| %s | %d | %d | %d |\n", title, n, ms[int((n + 1) / 2)], ms[n] }'
}

# beside TITLE FAULT KERNEL SCHEDULER DISK JOB
beside() {
	two_drives "$2"
	quietly reads_beside "${@:3}"
	row "$1"
}

reads() {
	local lost

	lost="$(readers 70 4) 2>/dev/null"
	printf '%s\n' '| A 4 KiB read | Reads | Median ms | Worst ms |' '|---|--:|--:|--:|'
	beside 'Behind 12 MB of writeback' '' 486 mq-deadline wda "$(writeback 12000)"
	beside 'The same on Linux 6.1' '' 6.1 mq-deadline wda "$(writeback 12000)"
	beside 'The same with no I/O scheduler' '' 486 none wda "$(writeback 12000)"
	beside 'Behind 1,000 scattered pages of writeback' '' 486 mq-deadline wda \
		'blkio dirty /dev/wda 1 1000'
	beside 'While the other drive writes back 4 MB' '' 486 mq-deadline wdb \
		"$(writeback 4000)"
	beside 'While it spins up for 30 s, with 70 readers' 'spinup 30' \
		486 mq-deadline wdb "$lost"
	beside 'While it drops out for 15 s' 'notready after 8 for 15' \
		486 mq-deadline wdb "$lost"
	beside 'While it loses power for 15 s' 'powercycle after 8 for 15' \
		486 mq-deadline wdb "$lost"
	beside 'While it dies' 'dies 8' 486 mq-deadline wdb "$lost"
}

depths() {
	local depth

	printf '%s\n' '| Depth | Random 4 KiB reads a second | Against depth 1 |' '|--:|--:|--:|'
	for depth in 1 4 16; do
		two_drives
		quietly time_job 486 "$(readers $depth $((960 / depth)))"
		echo "$depth $(<waits)"
	done | awk '{ one = one ? one : $2; printf "| %d | %.1f | %.2f |\n", $1, 960000 / $2, one / $2 }'
}

# kill_verbs TITLE FAULTS VERB...
kill_verbs() {
	quietly kills "$2" '300 900 2500 6000' "${@:3}"
	row "$1: from SIGKILL to the end"
	row "$1: reading and writing sysfs" sysfs
	row "$1: a read of the other drive" other
}

killing() {
	local damage=$'deadhead 1\nfading 0 0 0.6 60\nfading 2 0 0.9 60'
	local job='--journal out.journal --yes --force'
	local verbs=('attach /dev/wda' 'probe /dev/wda --cylinders' 'defects /dev/wda'
		'scan /dev/wda --policy stubborn --thorough' 'exercise /dev/wda'
		'rescue /dev/wda out.img out.map --persist' 'sector /dev/wda 1 1 1 --reads 16'
		"refresh /dev/wda --all $job" "interleave /dev/wda 2 $job" "tune /dev/wda $job"
		'restore a.img /dev/wda --yes --force' 'format /dev/wda --yes --force')

	printf '%s\n' '| Drive and wait | Times | Median ms | Worst ms |' '|---|--:|--:|--:|'
	kill_verbs Sound '' "${verbs[@]}"
	kill_verbs Damaged "$damage" "${verbs[@]}"
	kill_verbs 'Not ready' 'dies 0' "${verbs[@]}"
	# The card's self-test makes it lose the position of both drives.
	kill_verbs 'Damaged, survey' "$damage" 'survey /dev/wda'
}

for part in ${1:-reads depths killing}; do
	$part
	echo
done
