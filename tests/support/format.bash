# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For the tests of format, tune and interleave, which all work on ./disk.

SHAPE=10,4,17
SECTORS=680
PATH=$PATH:/usr/sbin:/sbin

# new_disk [OPTION...]
new_disk() {
	wdsim create disk --geometry "$SHAPE" "$@"
}

# A disk full of data, of which before.img is a copy.
full_disk() {
	random_image before.img "$SECTORS"
	new_disk --image before.img "$@"
}

# add_faults LINE...
add_faults() {
	printf '%s\n' "$@" >faults
	wdsim faults disk faults
}

# on_disk VERB [WORD...]
on_disk() {
	wdtool "$1" sim:disk --geometry "$SHAPE" "${@:2}"
}

# dos_image FILE [MKFS OPTION...]: one FAT partition, from the second track on.
dos_image() {
	truncate -s "$((SECTORS * 512))" "$1"
	echo 'start=17, size=595, type=1' | sfdisk -q "$1"
	mkfs.fat -C -n OLDFILES "${@:2}" volume.img 297 >/dev/null
	dd if=volume.img of="$1" bs=512 seek=17 conv=notrunc status=none
}

# track_is C H TABLE
track_is() {
	diff <(wdsim track disk "$1" "$2") <(echo "$3")
}

# marked_slots C H: their numbers, from 0, on one line.
marked_slots() {
	wdsim track disk "$1" "$2" | tr ' ' '\n' | awk '/\*/ { print NR - 1 }' | xargs
}

same_data() {
	wdsim export disk after.img
	cmp before.img after.img
}

unharmed() {
	wdsim stats disk | jq -e \
		'.violations + .stray_writes + .reserved_formats + .wrong_precomp == 0'
}

unwritten() {
	wdsim stats disk | jq -e '.violations + .writes + .formats == 0'
}
