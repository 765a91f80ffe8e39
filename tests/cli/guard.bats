#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# What wdtool format refuses to destroy.

load ../support/common
load ../support/format

# put_words OFFSET WORD...: 16 bits each, in hexadecimal, into before.img.
put_words() {
	local word

	for word in "${@:2}"; do
		printf '%b' "$(printf '\\x%x\\x%x' $((0x$word & 255)) $((0x$word >> 8)))"
	done | dd of=before.img bs=1 seek="$1" conv=notrunc status=none
}

@test "it needs --yes, and --force for the file systems that it names" {
	dos_image before.img
	new_disk --image before.img
	run -2 on_disk format --force
	run -2 on_disk format --interleave auto --yes
	[[ $output == *'dos partition table'*'partition 1'*'vfat, label OLDFILES'* ]]
	[[ $output == *'add --force'* ]]
	run -2 on_disk format --from 5 --to 5 --yes
	unwritten
	on_disk format --from 9 --yes
	on_disk format --yes --force
	run -2 on_disk format
	unharmed
}

@test "a file system is seen with no table, or behind a bad first sector or track" {
	truncate -s "$((SECTORS * 512))" before.img
	mke2fs -q before.img
	new_disk --image before.img
	run -2 on_disk format --from 3 --yes
	[[ $output == *'whole disk: ext2'* ]]
	rm before.img
	dos_image before.img
	for fault in 'burst 0 0 1 0 100' 'noid 0 0 1' 'flaw 0 0 0 83000'; do
		new_disk --image before.img
		add_faults "$fault"
		run -2 on_disk format --yes
		[[ $output == *'at sector 17: vfat'*'cannot be read'* ]]
		unwritten
	done
}

@test "too many cylinders are refused unwritten, however the drive ends" {
	for end in recalibrate stop; do
		for state in --blank --seed=1; do
			new_disk "$state" --set "past-end=$end"
			# The heads stop 8 cylinders past the last.
			run -2 wdtool format sim:disk --geometry 19,4,17 --yes
			[[ $output == *'do not reach cylinder 18'* ]]
			unwritten
		done
	done
}

@test "a maker's tracks are safe from a count that the heads do reach" {
	for case in 'ST-225 640,4,17' 'ST-225 671,4,17' 'ST-251 830,6,17'; do
		wdsim create disk --drive "${case% *}" --blank
		run -2 wdtool format sim:disk --geometry "${case#* }" --yes --force
		[[ $output == *"maker's tracks"* ]]
		unwritten
	done
	wdsim create disk --drive ST-225 --blank
	run -2 wdtool format sim:disk --drive CM-6426 --yes
	unwritten
	wdsim create disk --drive 77731614 --blank
	wdtool format sim:disk --drive 77731614 --from 669 --interleave 3 --yes
}

@test "the Wren's factory log is left alone, named or not" {
	wdsim create disk --drive 9415-5 --blank
	wdtool format sim:disk --drive 9415-5 --from 694 --yes
	wdtool format sim:disk --geometry 697,5,17 --from 694 --yes
	run -2 wdtool format sim:disk --drive 9415-5 --from 696 --yes
	[ -n "$(wdsim track disk 695 4)" ]
	unharmed
}

@test "too many heads cost only the last cylinder, which stays readable" {
	for missing in blank alias fault; do
		full_disk --set "missing-head=$missing"
		run wdtool format sim:disk --geometry 10,6,17 --yes
		[[ $status == [12] && $output == *' heads'* ]]
		wdsim export disk after.img
		cmp -n "$((9 * 68 * 512))" before.img after.img
		wdtool scan sim:disk --geometry "$SHAPE"
		no_violations disk
	done
}

@test "heads 8 and up are not taken for real because their IDs agree" {
	wdsim create disk --geometry 6,8,17 --set missing-head=alias
	run -2 wdtool format sim:disk --geometry 6,9,17 --from 2,8 --to 2,8 --yes
	[[ $output == *'nothing shows that head 8 exists'* ]]
	unwritten
	run -2 wdtool format sim:disk --geometry 6,9,17 --yes
	[[ $output == *'fewer than 9 heads'* ]]
	no_violations disk
}

@test "an RLL geometry on an MFM card is refused" {
	new_disk
	run -2 wdtool format sim:disk --geometry 10,4,26 --yes
	[[ $output == *'26 sectors do not fit'* ]]
	unwritten
}

@test "a volume behind a wiped table needs --force, wherever it starts" {
	mkfs.fat -C -n DRIVE_D volume.img 100 >/dev/null
	for start in 357 391; do
		head -c "$((SECTORS * 512))" /dev/zero | tr '\0' '\366' >before.img
		dd if=volume.img of=before.img seek="$start" conv=notrunc status=none
		new_disk --image before.img
		run -2 on_disk format --yes
		[[ $output == *"no table lists, at sector $start: vfat, label DRIVE_D"* ]]
		unwritten
		on_disk format --to 4 --interleave 3 --no-verify --yes
	done
}

@test "a BSD label alone needs --force" {
	truncate -s "$((SECTORS * 512))" before.img
	# Magic; 512 bytes, 17 sectors, 4 heads, 10 cylinders, 68, 680; magic, sum,
	# one partition: 680 sectors from 0, of type 7.
	put_words 512 4557 8256
	put_words 552 200 0 11 0 4 0 a 0 44 0 2a8 0
	put_words 644 4557 8256 65d 1
	put_words 660 2a8 0 0 0 400 0 7
	new_disk --image before.img
	run -2 on_disk format --yes
	[[ $output == *'would destroy'*partition* ]]
	unwritten
}
