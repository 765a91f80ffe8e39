# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Who waits how long for the card: small in tests/vm, whole in tests/bench.
# Each function leaves its times, in milliseconds, in the file "waits".

worst() {
	sort -n "${1:-waits}" | tail -n 1
}

# two_drives FAULT...: two ST-225s, of which "a" has those faults.
two_drives() {
	rm -f a b waits
	wdsim create a --drive st-225
	wdsim create b --drive st-225
	add_faults a "$@"
}

# reads_beside KERNEL SCHEDULER DISK JOB: time reads of DISK while JOB runs.
# They keep to its last 8 MB: a direct read of a dirty page must wait for its write.
reads_beside() {
	guest --drive a --drive b --kernel "$1" <<-END
		modprobe wd1003 wda=615,4,17 wdb=615,4,17 noscan=1
		echo $2 | tee /sys/block/wd[ab]/queue/scheduler
		blkio random /dev/$3 0 1
		{ { $4; } && touch /tmp/passed; touch /tmp/ended; } &
		set +x
		until [ -e /tmp/ended ]; do
			n=\$((n + 1))
			stopwatch run dd if=/dev/$3 bs=4k count=1 iflag=direct status=none \
				skip=\$((3100 + n * 787 % 2100)) >>waits
			sleep 0.3
		done
		[ -e /tmp/passed ]
	END
	no_violations a b
}

# writeback KIB: a job that fills the page cache, and waits until it is written.
writeback() {
	echo "dd if=/dev/zero of=/dev/wda bs=4k count=$(($1 / 4)) conv=fsync"
}

# readers COUNT READS: a job of so many processes that read /dev/wda at random.
readers() {
	echo "for i in \$(seq $1); do blkio random /dev/wda \$((i * 77773)) $2 & done; wait"
}

# time_job KERNEL JOB
time_job() {
	echo "$2" >job
	guest --drive a --kernel "$1" <<-'END'
		modprobe wd1003 wda=615,4,17 noscan=1
		stopwatch run sh job >waits
		[ "$(wd wda sectors_failed)" = 0 ]
	END
}

# kills FAULTS 'MS...' 'VERB ARGUMENT...'...: SIGKILL each verb after each delay.
# The drive is so small that no RESTORE counts. The waits of sysfs and of the other
# drive, while the verb runs, go to "sysfs" and "other".
kills() {
	printf '%s\n' "${@:3}" >verbs
	rm -f a b waits sysfs other
	make_drive a 8,2,17
	add_faults a "$1"
	wdsim create b --drive st-225
	guest --drive a --drive b <<-END
		modprobe wd1003 wda=8,2,17 wdb=615,4,17 noscan=1 policy=stubborn ready_timeout=10
		blkio random /dev/wdb 0 1
		set +x
		while read -r verb; do
			for ms in $2; do
				rm -f out.*
				wdtool attach /dev/wda --geometry 8,2,17 --no-scan >/dev/null 2>&1 || true
				stopwatch kill \$ms wdtool \$verb >>waits 2>/dev/null &
				usleep \$((ms * 500))
				stopwatch run sh -c 'cd /sys/block/wda/wd1003; cat state; echo 0 >read_back' >>sysfs
				stopwatch run blkio random /dev/wdb \$ms 1 >>other
				wait \$!
			done
		done <verbs
	END
}
