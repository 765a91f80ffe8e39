# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Load and faults together, on an ordinary kernel or one with KASAN and lockdep.

# Damage that the stubborn policy overcomes, and every fault of card and drive.
random_faults() {
	local i

	for ((i = 0; i < 30; i++)); do
		echo "weak $i $((i % 4)) $((i % 17 + 1)) 6 0.2"
		echo "noid $i $(((i + 1) % 4)) $((i * 5 % 17 + 1)) 0.5"
		echo "nodam $i $(((i + 2) % 4)) $((i * 7 % 17 + 1)) 0.3"
	done
	printf '%s\n' 'lostirq 0.005' 'spuriousirq 0.05' 'stuckbusy 0.002' \
		'misseek 0.02' 'notready 0.001 for 2'
	# Chance alone may leave the rare ones out of a run.
	printf '%s\n' 'stuckbusy at 100' 'notready at 200 for 2' 'lostirq at 300'
}

# fio_through_faults CARD KERNEL
fio_through_faults() {
	local disk

	random_faults >faults
	wdsim create a --geometry 30,4,17 --card "$1" --faults faults --seed 1
	wdsim create b --geometry 30,4,17 --card "$1" --faults faults --seed 2
	cat >job.fio <<-'END'
		[global]
		rw=randwrite
		bsrange=512-16k
		size=1020k
		verify=crc32c
		verify_state_save=0
		[a]
		filename=${A}
		[b]
		filename=${B}
	END
	guest --drive a --drive b --kernel "$2" --with fio <<-'END'
		modprobe wd1003 wda=30,4,17 wdb=30,4,17 policy=stubborn
		A=/dev/wda B=/dev/wdb fio --thread --direct=1 --ioengine=libaio \
			--iodepth=8 --verify_backlog=16 job.fio
		for counter in sectors_recovered long_reads resets lost_irqs; do
			[ $(($(wd wda $counter) + $(wd wdb $counter))) -gt 0 ]
		done
	END

	# What was acknowledged must be on the platter, not only readable.
	for disk in a b; do
		wdsim export $disk $disk.img
		no_violations $disk
	done
	A=a.img B=b.img fio --verify_only job.fio
}

# churn KERNEL: geometry changes and unloads, each while others do I/O.
churn() {
	make_drive a 20,4,17
	make_drive b 20,2,17
	cp b.img b.expected
	guest --drive a --drive b --kernel "$1" <<-'END'
		for round in 1 2 3; do
			modprobe wd1003 wda=20,4,17 wdb=20,2,17
			blkio scribble /dev/wdb b.expected $round 40 &
			ioctls reshape /dev/wda
			exec 3</dev/wda
			fails wdtool attach /dev/wda --geometry 10,4,17
			fails rmmod wd1003
			exec 3<&-
			wait $!
			# The read-ahead is still under way when the module goes.
			head -c 70000 /dev/wda | cmp -n 70000 - a.img
			rmmod wd1003
		done
	END
	holds a a.img
	holds b b.expected
}
