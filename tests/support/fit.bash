# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# DOS disks for 'wdtool restore --fit', and outside judges of what it made.

PATH=$PATH:/usr/sbin:/sbin

# fill_volume IMAGE@@OFFSET KIB: files and folders, fragmented by deleting.
fill_volume() {
	local i size=$(($2 * 1024 / 10))

	rm -rf stock
	mkdir -p stock/SUB/DEEP
	random_image noise $((size / 256 + 2)) $RANDOM
	for i in A B C D SUB/E SUB/F 'SUB/A long name.txt' SUB/DEEP/G; do
		dd if=noise of="stock/$i" iflag=skip_bytes,count_bytes status=none \
			bs=64k skip=$((RANDOM % 512)) count=$((size / 2 + RANDOM % (size / 2)))
	done
	touch stock/SUB/EMPTY{0..19}
	mcopy -s -i "$1" stock/* ::
	mdel -i "$1" ::A ::C ::SUB/E
	mcopy -i "$1" noise ::SUB/DEEP/LATE
}

# dos_disk C,H,S PERCENT-FULL CLUSTER-SECTORS [NR-LOGICAL]: disk.img, as FDISK
# and FORMAT leave it.
dos_disk() {
	local c h s cylinder part i start size

	IFS=, read -r c h s <<<"$1"
	cylinder=$((h * s)) part=$((cylinder * ((c - 1) / (${4:-0} + 1))))
	rm -f disk.img
	truncate -s $((c * cylinder * 512)) disk.img
	{
		echo "$s,$((part - s)),6,*"
		((${4:-0} == 0)) || echo "$part,$((part * $4)),5"
		for ((i = 1; i <= ${4:-0}; i++)); do
			echo "$((part * i + s)),$((part - s)),6"
		done
	} | sfdisk -q --no-reread --no-tell-kernel disk.img 2>/dev/null
	while read -r _ start size; do
		rm -f volume
		truncate -s $((size * 512)) volume
		mkfs.fat -a -s "$3" -r 64 -g "$h/$s" -h "$start" volume >/dev/null || return
		fill_volume volume $((size * $2 / 200))
		dd if=volume of=disk.img bs=64k oflag=seek_bytes seek=$((start * 512)) \
			conv=notrunc,sparse status=none
	done < <(volumes disk.img)
}

# volumes IMAGE: the number, start and size of each, by sfdisk.
volumes() {
	sfdisk -J "$1" | jq -r '.partitiontable.partitions[] | select(.type != "5") |
		"\(.node | match("[0-9]+$").string) \(.start) \(.size)"'
}

# unpack IMAGE FOLDER: every file by mtools, once fsck.fat is content.
unpack() {
	local number start size

	rm -rf "$2"
	while read -r number start size; do
		dd if="$1" of=volume bs=64k iflag=skip_bytes,count_bytes status=none \
			skip=$((start * 512)) count=$((size * 512))
		fsck.fat -n volume >fsck.log || { cat fsck.log && return 1; }
		mkdir -p "$2/$number"
		mcopy -s -i volume '::*' "$2/$number" || return
	done < <(volumes "$1")
	[[ -d $2 ]]
}

# read_drive C,H,S: d.sim as back.img, with rubbish in each sector in "faults".
read_drive() {
	local c h s heads sectors

	IFS=, read -r _ heads sectors <<<"$1"
	wdsim export d.sim back.img
	while read -r _ c h s _; do
		[[ $s ]] || continue
		printf '%x: %s\n' $((((c * heads + h) * sectors + s - 1) * 512)) \
			"$(printf 'bad0%.0s' {1..128})"
	done <faults | xxd -r -c 256 - back.img
}

# aligned C,H,S: back.img's tables and boot sectors are as FDISK would have them.
aligned() {
	local c h s start size end

	IFS=, read -r c h s <<<"$1"
	while read -r _ start size; do
		end=$((start + size))
		((start % s == 0 && end % (h * s) == 0 && end <= (c - 1) * h * s)) || return
		[[ $(od -An -tu2 -j $((start * 512 + 24)) -N 4 back.img | xargs) == "$s $h" ]] ||
			return
	done < <(volumes back.img)
	# Each place is given twice, and the two must agree.
	sfdisk -l -o start,start-c/h/s,end,end-c/h/s back.img | tr / ' ' |
		awk -v h="$h" -v s="$s" '$1 ~ /^[0-9]+$/ { n++
			if ($1 != ($2 * h + $3) * s + $4 - 1 || $5 != ($6 * h + $7) * s + $8 - 1)
				exit 1 } END { if (!n) exit 1 }'
}

# fitted C,H,S [OPTION]...: disk.img goes onto a new drive with "faults", whole.
fitted() {
	local card=wd1003

	[[ $1 != *,26 ]] || card=wd1006-rll
	rm -f d.sim
	wdsim create d.sim --geometry "$1" --card $card --faults faults || return
	wdtool restore disk.img sim:d.sim --geometry "$1" --fit --yes "${@:2}" \
		>result 2>errors || return
	read_drive "$1" && aligned "$1" && unpack disk.img before &&
		unpack back.img after && diff -r before after && no_violations d.sim
}

# random_fit SEED: prints "fitted" or "refused"; fails if either is done wrongly.
random_fit() {
	local c h s i kinds=(marked noid nodam weak) kind status=0

	RANDOM=$1
	h=$((2 + RANDOM % 7))
	dos_disk $((60 + RANDOM % 400 / h)),$h,$((17 + (RANDOM % 4 == 3 ? 9 : 0))) \
		$((10 + RANDOM % 85)) $((1 << RANDOM % 3)) $(((RANDOM % 5 > 2) * (1 + RANDOM % 2))) ||
		return
	h=$((2 + RANDOM % 7)) s=$((17 + (RANDOM % 4 == 3 ? 9 : 0)))
	c=$((40 + RANDOM % 600 / h))
	for ((i = RANDOM % 60; i; i--)); do
		kind=${kinds[RANDOM % 4]}
		# A third lie near the edge, where the tables would.
		echo -n "$kind $((RANDOM % 3 ? RANDOM % c : RANDOM % 4)) $((RANDOM % h))"
		echo -n " $((2 + RANDOM % (s - 1)))"
		[[ $kind != weak ]] || echo -n ' 200 0.5'
		echo
	done >faults
	fitted $c,$h,$s || status=$?
	if ((status == 2)) && grep -q 'cannot fit' errors; then
		[[ $(sim_stat d.sim writes) == 0 ]] && echo refused
	else
		((status == 0)) && echo fitted
	fi
}
