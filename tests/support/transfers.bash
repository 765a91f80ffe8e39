# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The main job, the same for each card and for QEMU's IDE disk.

# read_and_scribble C,H,S [OPTION]...: /dev/wda holds disk.img. Read it all,
# then write at random, and leave what it must now hold in "expected".
read_and_scribble() {
	cp disk.img before
	cp disk.img expected
	guest "${@:2}" <<-END
		modprobe wd1003 wda=$1
		cat /dev/wda >read
		blkio scribble /dev/wda expected 1 150
		[ \$(wd wda retries) = 0 ]
	END
	cmp read before
	run -1 cmp -s expected before
}

# write_files C,H,S [OPTION]...: copy "tree" to the FAT volume on it.
write_files() {
	mkdir -p tree/sub
	random_image tree/big.bin 700 2
	random_image tree/sub/small.bin 3 3
	guest "${@:2}" <<-END
		modprobe wd1003 wda=$1
		mount -t vfat /dev/wda /mnt
		cp -r tree /mnt
		umount /mnt
	END
}

# has_files IMAGE: that volume is sound, and holds the tree.
has_files() {
	fsck.fat -n "$1"
	MTOOLS_SKIP_CHECK=1 mcopy -s -i "$1" ::tree copied
	diff -r tree copied
}

# on_card CARD C,H,S INTERLEAVE KERNEL
on_card() {
	make_drive disk "$2" --card "$1" --interleave "$3"
	read_and_scribble "$2" --drive disk --kernel "$4"
	holds disk expected

	mkfs.fat expected
	wdsim create disk --geometry "$2" --card "$1" --interleave "$3" --image expected
	write_files "$2" --drive disk --kernel "$4"
	wdsim export disk volume
	has_files volume
	no_violations disk
}

# on_ide C,H,S KERNEL
on_ide() {
	random_image disk.img $((${1//,/*}))
	read_and_scribble "$1" --ide "disk.img,$1" --kernel "$2"
	cmp disk.img expected

	mkfs.fat disk.img
	write_files "$1" --ide "disk.img,$1" --kernel "$2"
	has_files disk.img
}
