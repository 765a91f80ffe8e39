#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The rig itself: what the other tests in this folder rely on.
# shellcheck disable=SC2016,SC2154 # the guest expands; bats sets $stderr

load ../support/common

# guest SCRIPT [OPTION]...
guest() {
	"$ROOT/tests/vm/run" --timeout 120 "${@:2}" - <<<"$1"
}

@test "output, errors and status come back, whatever still runs" {
	run -7 --separate-stderr guest 'sleep 999 & echo out; echo err >&2; exit 7'
	[ "$output" = out ]
	[[ $stderr == *err ]]
}

@test "an 8 MB guest moves 24 MB through /share, and binary output is intact" {
	mkdir 'a, b'
	random_image 'a, b/in' 49152
	guest 'cp /share/in /share/out; head -c 70000 /share/in' \
		--memory 8 --share 'a, b' >printed
	cmp 'a, b/in' 'a, b/out'
	head -c 70000 'a, b/in' | cmp - printed
}

@test "time is virtual and repeats, and a port access takes 750 ns" {
	script='sleep 5; inb 0x1f7 99999; inb 0x2f0 99999; cat /proc/uptime
		grep "^now at" /proc/timer_list'
	guest "$script" >first
	guest "$script" >second
	{ read -r _ card_ns && read -r _ free_ns && read -r up idle; } <first
	((card_ns - free_ns >= 745 && card_ns - free_ns <= 790))
	((${up%.*} >= 5 && ${idle%.*} >= 5))
	# Boots differ by a fraction of a millisecond, which can move the end of
	# a sleep to the next tick, 4 ms on.
	read -r _ _ first_ns _ < <(tail -n 1 first)
	read -r _ _ second_ns _ < <(tail -n 1 second)
	((first_ns > 5000000000 && (first_ns - second_ns) / 5000000 == 0))
}

@test "--slow is a CPU of a quarter the speed" {
	read -r _ fast_ns < <(guest 'inb 0x2f0 50000')
	read -r _ slow_ns < <(guest 'inb 0x2f0 50000' --slow)
	((slow_ns >= fast_ns * 39 / 10 && slow_ns <= fast_ns * 46 / 10))
}

@test "a card answers only where one is fitted" {
	script='sleep 3; for port in 0x1f7 0x3f6 0x177 0x376; do inb $port; done |
		cut -c 1-2 | xargs'
	wdsim create disk --geometry 20,2,17
	[ "$(guest "$script")" = 'ff ff ff ff' ]
	[ "$(guest "$script" --drive disk)" = '50 50 ff ff' ]
	[ "$(guest "$script" --drive2 disk)" = 'ff ff 50 50' ]
	[ "$(guest "$script" --empty-card)" = '00 00 ff ff' ]
	no_violations disk
}

@test "the model's clock stops with the script, and /tmp keeps an unlinked file" {
	wdsim create disk --geometry 20,2,17
	guest 'exec 3>/tmp/file; rm /tmp/file; sleep 20; truncate -s 9 /dev/fd/3' \
		--drive disk
	wdsim stats disk | jq -e '.seconds >= 20 and .seconds < 21.5'
}

@test "a kernel warning, a panic and a hang each fail the run" {
	run -125 guest 'echo "WARNING: planted" >/dev/kmsg'
	[[ $output == *'WARNING: planted'*'reported a fault' ]]
	run -125 guest 'echo c >/proc/sysrq-trigger'
	[[ $output == *'Kernel panic'* ]]
	run -125 guest 'while :; do :; done' --timeout 2
	[[ $output == *'hung'* ]]
}

@test "bad options and files are named" {
	echo junk >junk
	run -125 guest true --drive absent
	[[ $output == *'absent: no such file' ]]
	run -125 guest true --kernel 5.4
	[[ $output == *"no kernel '5.4'"* ]]
	run -125 guest true --native
	[[ $output == *'--native needs --kernel 6.1 or 6.12' ]]
	run -125 guest true --drive junk
	[[ $output == *junk*'QEMU failed' ]]
}

@test "the clock waits for the host on the serial line" {
	guest 'exec <>/dev/ttyS1; stty raw -echo; touch /share/ready
		read -r -t 60 word; echo "got $word"' --serial line --share . >reply &
	until [ -e ready ] || ! kill -0 $!; do sleep 0.2; done
	sleep 2
	echo hello | socat -t 1 - unix-connect:line
	wait $!
	[ "$(cat reply)" = 'got hello' ]
}

@test "Debian's kernels have both wdtools, a floppy, host programs and suspend" {
	mkfs.fat -C floppy 1440
	for kernel in 6.1 6.12; do
		run -0 guest 'set -e
			wdtool --version >/tmp/64; wdtool32 --version | cmp - /tmp/64
			mount -t vfat /dev/fd0 /mnt; uname -r >/mnt/release; umount /mnt
			echo devices >/sys/power/pm_test; echo freeze >/sys/power/state
			sfdisk --version' --kernel $kernel --floppy floppy --with sfdisk
		[[ $output == *util-linux* ]]
		[[ $(mtype -i floppy ::release) == "$kernel".* ]]
	done
}

@test "--native needs no part that is compiled, but for QEMU" {
	local part parts=(qemu linux-6.1 busybox-debian)

	# In a cache of just these, any other part would be built, and say so.
	mkdir wd1003
	for part in "${parts[@]}"; do
		ln -s "$("$ROOT/tests/vm/rig/cache" path "$part")" wd1003
	done
	XDG_CACHE_HOME=$PWD run -0 guest 'wdtool --version; command -v wdtool32 || echo no' \
		--kernel 6.1 --native
	[ "$output" = "$(wdtool --version)"$'\nno' ]
	[ "$(find wd1003 -mindepth 1 | wc -l)" = ${#parts[@]} ]
}
