# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# A modelled drive, d.sim, as FDISK would leave it.

# partitioned CYLINDERS [OPTION]...: 4 heads of 17 sectors; DOS has all but one.
partitioned() {
	local end=$(($1 - 2)) size=$((($1 - 1) * 68 - 17))

	{
		head -c 446 /dev/zero
		# shellcheck disable=SC2059 # the inner printf makes the escapes
		printf "$(printf '\\x%02x' 128 1 1 0 4 3 $((17 | end >> 8 << 6)) \
			$((end & 255)) 17 0 0 0 $((size & 255)) $((size >> 8)) 0 0)"
		head -c 48 /dev/zero
		printf '\x55\xaa'
	} >dos.img
	wdsim create d.sim --geometry "$1,4,17" --image dos.img "${@:2}"
}
