# SPDX-License-Identifier: GPL-2.0-only
# Our images as QEMU sees them, and QEMU's as we do.

load ../support/common

@test "qemu-img reads our VHD back to the raw image" {
	local geometry

	# The usual formula keeps the first, and changes the other two.
	for geometry in 615,4,17 820,6,17 3,5,26; do
		random_image disk.img $((${geometry//,/*}))
		wdtool convert disk.img disk.vhd --geometry $geometry --force
		qemu-img convert -f vpc -O raw disk.vhd back.img
		cmp disk.img back.img
	done
}

@test "qemu-img's fixed VHD reads, and its dynamic one is refused" {
	random_image disk.img $((10 * 4 * 17))
	qemu-img convert -O vpc -o subformat=fixed disk.img fixed.vhd
	run -0 wdtool convert fixed.vhd a.img
	[[ $output == *'geometry 10,4,17'* ]]
	cmp disk.img a.img

	qemu-img convert -O vpc -o subformat=fixed,force_size disk.img sized.vhd
	run -0 wdtool convert sized.vhd b.img
	[[ $output == *'geometry unknown'* ]]
	cmp disk.img b.img

	qemu-img convert -O vpc disk.img dynamic.vhd
	run -2 wdtool convert dynamic.vhd c.img
	[[ $output == *'it is dynamic'* ]]
}

@test "the printed QEMU line gives the guest the sectors and the geometry, and keeps its writes" {
	local name line

	random_image disk.img $((5 * 6 * 17))
	for name in "it's, a:b".{img,vhd,hdi}; do
		line=$(wdtool convert disk.img "$name" --geometry 5,6,17 | grep qemu-system)
		cp "$name" before
		printf '%s\n' 'info qtree' 'qemu-io hd "read -v 261104 16"' \
			'qemu-io hd "write 0 512"' 'qemu-io hd length' quit |
			eval "$line -S -display none -monitor stdio" >seen
		grep -q 'cyls = 5 ' seen
		grep -q "$(tail -c 16 disk.img | od -An -tx1)" seen
		grep -q '^255 KiB' seen
		grep -q 'wrote 512/512' seen
		cmp before "$name"
	done
}
