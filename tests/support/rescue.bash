# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For the tests and the benchmark of wdtool rescue. They work in the current
# directory, on the model d.sim, whose true data is truth.raw.

PATH=$PATH:/usr/sbin:/sbin
export MTOOLS_SKIP_CHECK=1

# damaged_drive C,H,S [OPTION...] <FAULTS: random data, unless truth.raw exists.
damaged_drive() {
	[ -e truth.raw ] || random_image truth.raw "$((${1//,/ * }))"
	cat >faults.txt
	echo "$1" >geometry.txt
	rm -f d.sim
	wdsim create d.sim --image truth.raw --faults faults.txt --geometry "$@"
}

# rescue STATUS [OPTION...]: to d.img and d.map, with that exit status, with no
# wrong sector marked good, and without a write or a violation.
rescue() {
	run "-$1" --separate-stderr wdtool rescue sim:d.sim d.img d.map \
		--geometry "$(<geometry.txt)" "${@:2}"
	[ -z "$(wrong_sectors)" ]
	wdsim stats d.sim | jq -e '.violations + .writes + .formats == 0'
}

# map_sectors STATUS: the LBAs that have it in d.map, as ddrescuelog reads that.
map_sectors() {
	ddrescuelog -b512 "-l$1" d.map
}

# The LBAs that d.map calls good, and where d.img differs from truth.raw.
wrong_sectors() {
	local file

	for file in d.img truth.raw; do
		: >"good-in-$file"
		ddrescue -q -m d.map "$file" "good-in-$file" || echo "no $file"
	done
	{ cmp -l good-in-d.img good-in-truth.raw 2>&1 || true; } |
		awk '{ print int(($1 - 1) / 512) }' | uniq
}

# report FILTER: fails unless the filter is true of the report.
report() {
	jq -e "$1" d.img.report.json
}

# dos_disk C,H,S [MKFS_OPTION...]: truth.raw with one FAT partition from the
# second track, and random data in its free space. Sets VOLUME for mtools -i.
dos_disk() {
	local cylinders heads sectors size

	IFS=, read -r cylinders heads sectors <<<"$1"
	size=$(((cylinders - 1) * heads * sectors - sectors))
	random_image truth.raw "$((cylinders * heads * sectors))"
	random_image volume.raw "$size" 2
	mkfs.fat -g "$heads/$sectors" -h "$sectors" -i 1003 "${@:2}" volume.raw \
		>/dev/null
	dd if=volume.raw of=truth.raw bs="$((sectors * 512))" seek=1 conv=notrunc \
		status=none
	dd if=/dev/zero of=truth.raw count=1 conv=notrunc status=none
	echo "$sectors,$size,6" | sfdisk -q --wipe-partitions never truth.raw
	# shellcheck disable=SC2034
	VOLUME=truth.raw@@$((sectors * 512))
}

# lbas_with TEXT: the sectors of truth.raw that hold it.
lbas_with() {
	grep -obUaF -- "$1" truth.raw | awk -F: '{ print int($1 / 512) }' | uniq
}
