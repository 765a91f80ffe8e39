#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool files sees what the minix and sysv drivers of Linux 6.1 see.

load ../support/common
load ../support/vm
load ../support/volumes

PATH=$ROOT/build/bench:$PATH

@test "each Unix file system extracts as the kernel reads it" {
	local kind script=$PACK

	for kind in "${UNIX_KINDS[@]:1}"; do
		tree_volume "$kind" 4000 unix 5 50
		mv volume.raw "$kind.img"
		script+=$'\n'"pack $kind.img $([[ $kind == minix* ]] && echo minix || echo sysv)"
	done
	# Linux finds Coherent's superblock in sector 1, but reads it from sector 0.
	dd if=coherent.img of=coherent.img skip=1 count=1 conv=notrunc status=none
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
