# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Disks of 4 heads and 17 sectors, with partitions and file systems. They are
# made in the current directory. Places and sizes are in sectors.

PATH=$PATH:/usr/sbin:/sbin
export MTOOLS_SKIP_CHECK=1 TZ=UTC

# poke FILE OFFSET BYTE...
poke() {
	printf %b "$(printf '\\x%02x' "${@:3}")" |
		dd of="$1" bs=512 oflag=seek_bytes seek="$(($2))" conv=notrunc status=none
}

# le BYTES NUMBER...: each as so many bytes for poke, the lowest first.
le() {
	local number i

	for number in "${@:2}"; do
		for ((i = 0; i < $1; i++)); do
			echo $((number >> 8 * i & 255))
		done
	done
}

chs() {
	local cylinder=$(($1 / 68))

	echo $(($1 % 68 / 17)) $(($1 % 17 + 1 | cylinder >> 8 << 6 & 255)) \
		$((cylinder & 255))
}

# put_entry DISK TABLE SLOT TYPE START END [BASE]: slots below 0 are makers'.
put_entry() {
	# shellcheck disable=SC2046
	poke "$1" $(($2 * 512 + 446 + 16 * $3)) 0 $(chs "$5") $(($4)) \
		$(chs $(($6 - 1))) $(le 4 $(($5 - ${7:-0})) $(($6 - $5)))
	poke "$1" $(($2 * 512 + 510)) 0x55 0xaa
}

# put_volume DISK START: copy volume.raw there.
put_volume() {
	dd if=volume.raw of="$1" bs=64K oflag=seek_bytes seek=$(($2 * 512)) \
		conv=notrunc,sparse status=none
}

new_volume() {
	rm -f volume.raw
	truncate -s $(($1 * 512)) volume.raw
}

# fat_volume SIZE [MKFS-OPTION]...: an empty volume.raw.
fat_volume() {
	new_volume "$1"
	mkfs.fat -g 4/17 -i 1003 "${@:2}" volume.raw >/dev/null
}

# Leave gaps between bad clusters, so that the files to come are in pieces.
scatter_bad_clusters() {
	seq "$((200 + $1 % 50))" "$((23 + $1 % 40))" 650 >bad-blocks
}

# tree_volume KIND SIZE STYLE SEED NODES: volume.raw with the files of tree/.
tree_volume() {
	local shapes=('-a -s 1' '-a -s 8' '-s 2' '-a -s 4' '-s 4' '-a -s 2 -r 256')

	rm -rf tree
	mktree "${@:3}" tree
	case $1 in
	fat)
		scatter_bad_clusters "$4"
		# shellcheck disable=SC2086
		fat_volume "$2" -h 17 -l bad-blocks ${shapes[$4 % 6]}
		mcopy -s -m -i volume.raw tree/* ::
		;;
	ext2)
		new_volume "$2"
		mke2fs -q -t ext2 -b $((1024 << $4 % 3)) -I 128 -N $(($5 + 40)) \
			-U 10031003-1003-1003-1003-100310031003 -d tree volume.raw \
			>/dev/null 2>&1
		;;
	*)
		new_volume "$2"
		mktree "${@:3}" volume.raw "$1"
		;;
	esac
}

# put_divisions DISK START END: Xenix's tables, with four spare tracks, for one
# division from the third cylinder on.
# shellcheck disable=SC2046
put_divisions() {
	poke "$1" $((($2 + 42) * 512)) $(le 2 0x1234) $(le 4 0 $((($3 - 204) / 2)))
	poke "$1" $((($2 + 42) * 512 + 58)) $(le 4 0 $((($3 - $2) / 2)))
	poke "$1" $((($2 + 44) * 512)) $(le 2 0x4321 4 0xffff 0xffff)
}

# tree_disk KIND CYLINDERS STYLE SEED NODES: disk.img, whose volume starts at
# $START. With an odd seed above 6, a FAT volume is a logical drive.
tree_disk() {
	local end=$((($2 - 1) * 68))
	local -A types=([fat]=4 [ext2]=0x83 [minix]=0x81 [minix30]=0x81
		[minix2]=0x81 [xenix]=2 [sysv2]=0x63 [sysv4]=0x63 [coherent]=9)

	rm -f disk.img
	truncate -s $(($2 * 68 * 512)) disk.img
	START=17
	if [ "$1" = fat ] && (($4 > 6 && $4 % 2)); then
		START=85
		put_entry disk.img 0 0 5 68 $end
		put_entry disk.img 68 0 4 $START $end 68
	else
		put_entry disk.img 0 0 "${types[$1]}" 17 $end
	fi
	if [ "$1" = xenix ]; then
		START=204
		put_divisions disk.img 17 $end
	fi
	tree_volume "$1" $((end - START)) "${@:3}"
	put_volume disk.img $START
}

# lose IMAGE LBA...: zero those sectors, and write IMAGE's ddrescue map, lost.map.
lose() {
	local lba at=0 size

	size=$(stat -c %s "$1")
	{
		echo '0 + 1'
		for lba in $(printf '%d\n' "${@:2}" | sort -nu); do
			dd if=/dev/zero of="$1" seek="$lba" count=1 conv=notrunc status=none
			((at == lba * 512)) || echo "$at $((lba * 512 - at)) +"
			echo "$((lba * 512)) 512 -"
			at=$((lba * 512 + 512))
		done
		((at == size)) || echo "$at $((size - at)) +"
	} >lost.map
}

# describe DIR: the kind, date, size and contents of all that is below it.
describe() (
	cd "$1" || return
	find . -mindepth 1 -type d -printf 'd %p %Ts\n' -o -type l -printf 'l %p %l\n' \
		-o -type f -printf 'f %p %Ts %s\n' | sort
	find . -type f -exec cksum {} + | sort
)

UNIX_KINDS=(ext2 minix minix30 minix2 xenix sysv2 sysv4 coherent)

# trials KIND SEED ROUNDS [rivals]: the lines of tests/bench/volumes.c, after KIND.
trials() {
	local style=unix nodes=80 cylinders=100

	[ "$1" != fat ] || style=dos
	(($2 % 3)) || nodes=200 cylinders=280
	tree_disk "$1" $cylinders $style "$2" $nodes
	rm -f disk.map disk.img.report.json
	volumes $style "$2" $nodes 1 "${@:3}" | sed "s/^/$1 /"
}

# all_trials [rivals]: 600 on FAT, and 480 on the Unix file systems.
all_trials() {
	local kind seed

	for seed in {1..12}; do
		trials fat "$seed" 5 "$@"
	done
	for kind in "${UNIX_KINDS[@]}"; do
		trials "$kind" 2 6 "$@"
		trials "$kind" 3 4 "$@"
	done
}

# Print the trials that lost a file to damage which leaves all that is needed.
needless_losses() {
	awk '$1 == "fat" && $2 ~ /^(one-fat|spoilt-fat|boot-sector)$/ ||
		$2 == "partition-table" { if ($4 != $3 || $5 >= 0 && $5 != $3) print }' "$@"
}

# For the guest, as pack IMAGE TYPE: what the kernel reads there, in IMAGE.tar.
# shellcheck disable=SC2016,SC2034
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
