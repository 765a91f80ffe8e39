# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For tests of the module. The test's own folder is the guest's /share.

PATH=$PATH:/usr/sbin:/sbin

# guest [OPTION]... <SCRIPT: run it under "sh -ex" in /share. It may use
#   fails COMMAND...   the command must fail
#   logged PATTERN     the kernel's log must have it
#   wd DISK FILE       print one of the driver's sysfs files
guest() {
	{
		cat <<-'END'
			fails() { if "$@"; then return 1; fi; }
			logged() { dmesg | grep -E -- "$1"; }
			wd() { cat "/sys/block/$1/wd1003/$2"; }
			cd /share
			set -ex -o pipefail
		END
		cat
	} | "$ROOT/tests/vm/run" --share . "$@" -
}

# make_drive NAME C,H,S [WDSIM-OPTION]...: NAME holds the random NAME.img.
make_drive() {
	random_image "$1.img" $((${2//,/*})) "$(cksum <<<"$1" | cut -d ' ' -f 1)"
	wdsim create "$1" --geometry "$2" --image "$1.img" "${@:3}"
}

# add_faults NAME LINE...
add_faults() {
	printf '%s\n' "${@:2}" >faults
	wdsim faults "$1" faults
}

# holds NAME IMAGE: the drive has exactly that data, and saw nothing forbidden.
holds() {
	wdsim export "$1" "$1.now"
	cmp "$1.now" "$2"
	rm "$1.now"
	no_violations "$1"
	[ "$(sim_stat "$1" stray_writes)" = 0 ]
}
