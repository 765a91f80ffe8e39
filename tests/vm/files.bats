#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool files sees what the minix and sysv drivers of Linux 6.1 see.

load ../support/common
load ../support/vm
load ../support/volumes

PATH=$ROOT/build/bench:$PATH

# For the guest, as pack IMAGE TYPE: what the kernel reads there, in IMAGE.tar.
PACK='
	modprobe -a loop minix sysv
	pack() {
		mount -t $2 -o ro,loop $1 /mnt
		tar -C /mnt -cf $1.tar .
		umount /mnt
	}'

# agrees IMAGE: with the kernel's archive.
agrees() {
	rm -rf ours theirs
	mkdir theirs
	tar -C theirs -xf "$1.tar" --exclude ./dev
	wdtool files "$1" --extract ours >/dev/null
	rm -rf ours/partition-0/dev
	describe theirs >expected
	(($(wc -l <expected) > 50))
	describe ours/partition-0 | diff expected -
}

@test "each Unix file system extracts as the kernel reads it" {
	local kind script=$PACK

	for kind in "${UNIX_KINDS[@]:1}"; do
		tree_volume "$kind" 4000 unix 5 50
		mv volume.raw "$kind.img"
		script+=$'\n'"pack $kind.img $([[ $kind == minix* ]] && echo minix || echo sysv)"
	done
	# These two the kernel fills itself.
	truncate -s 2M v1.img v2.img
	mkfs.minix -1 v1.img
	mkfs.minix -2 -n 14 v2.img
	find tree -size +1M -delete
	guest --kernel 6.1 --native <<-END
		$script
		for image in v1.img v2.img; do
			mount -t minix -o loop \$image /mnt
			cp -a tree/* /mnt
			umount /mnt
			pack \$image minix
		done
	END
	for kind in "${UNIX_KINDS[@]:1}" v1 v2; do
		agrees "$kind.img"
	done
}

@test "so does the layout of a real Xenix" {
	need_shared data/disks
	zcat "$SHARED"/data/disks/xenix234-260x16x63.img.gz |
		dd of=real.img bs=63K skip=16 iflag=fullblock conv=sparse status=none
	guest --kernel 6.1 --native <<<"$PACK; pack real.img sysv"
	agrees real.img
}
