# SPDX-License-Identifier: GPL-2.0-only
# wdtool restore --fit, judged by sfdisk, fsck.fat, mtools and SeaBIOS.

load ../support/common
load ../support/fit

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	RANDOM=1
	: >faults
}

# refused WORDS C,H,S
refused() {
	run -2 fitted "$2" --force
	grep -F "$1" errors
	grep 'Nothing was written' errors
	[ "$(sim_stat d.sim writes)" = 0 ]
}

@test "random volumes, geometries and defects" {
	local seed

	for seed in {1..10}; do
		random_fit "$seed" >>outcomes
	done
	[ "$(grep -c fitted outcomes)" -ge 7 ]
}

@test "a disk that fits as it is keeps its bytes, and --dry-run writes none" {
	dos_disk 40,4,17 50 2
	fitted 40,4,17 --json
	cmp -n $((17 * 512 + 512)) -i 512 disk.img back.img
	jq -e '.partitions[0] | .start == 17 and .sectors == 2635 and .clusters.moved == 0' result
	wdsim create e.sim --drive ST-225
	run -0 wdtool restore disk.img sim:e.sim --drive ST-225 --fit --dry-run
	[[ $output == *'Nothing was written'*'BIOS type 2 '* ]]
	[ "$(sim_stat e.sim writes)" = 0 ]
}

@test "DOS's files start the data area in one piece, past any flaw" {
	dos_disk 60,4,17 40 2
	random_image IO.SYS 45 2
	random_image MSDOS.SYS 60 3
	mcopy -i disk.img@@17S IO.SYS MSDOS.SYS ::
	printf '%s\n' 'marked 0 1 3' 'noid 1 2 9' 'marked 20 0 1' >faults
	fitted 50,5,17 --json
	start=$(jq .partitions[0].start result)
	((start > 17 * 7))
	[ "$(mshowfat -i "back.img@@${start}S" ::IO.SYS ::MSDOS.SYS | xargs)" = \
		'::/IO.SYS <2-24> ::/MSDOS.SYS <25-54>' ]
	[ "$(od -An -tu4 -j $((start * 512 + 28)) -N 4 back.img | xargs)" = "$start" ]
	jq -e '.marked == 2 and .failed == 1 and .partitions[0].clusters.bad == 1' result
}

@test "a sector that fails only now and then is found while writing" {
	dos_disk 30,4,17 80 1
	printf 'weak %s 1 7 1 0.5\n' {0..28} >faults
	wdsim create d.sim --geometry 30,4,17 --faults faults
	wdtool restore disk.img sim:d.sim --geometry 30,4,17 --fit --json --dry-run >plan
	wdtool restore disk.img sim:d.sim --geometry 30,4,17 --fit --json --yes >result
	jq -r '.defects[] | "bad \(.cylinder) \(.head) \(.sector)"' result >faults
	(($(wc -l <faults) > $(jq .failed plan)))
	read_drive 30,4,17
	unpack disk.img before
	unpack back.img after
	diff -r before after
}

@test "the kind of FAT follows the size, and changes upward only by need" {
	dos_disk 100,4,17 20 1
	fitted 40,4,17 --json
	jq -e '.partitions[0].fat_bits == 12' result
	[ "$(sfdisk --part-type back.img 1 | xargs)" = 1 ]
	dos_disk 61,4,17 20 1
	fitted 100,4,17 --json
	jq -e '.partitions[0].fat_bits == 12' result
	random_image big $(($(mdir -i disk.img@@17S :: | tr -d ' ' | sed -n 's/bytesfree//p') / 512))
	mcopy -i disk.img@@17S big ::
	printf 'marked 30 %s\n' {0..3}\ {1..17} >faults
	fitted 100,4,17 --json
	jq -e '.partitions[0].fat_bits == 16' result
	printf 'IBM  2.0' | dd of=disk.img bs=1 seek=$((17 * 512 + 3)) conv=notrunc
	refused 'as large as its DOS allows' 100,4,17
}

@test "a volume with no table keeps its boot sector, and its FAT moves" {
	mformat -C -i disk.img -t 30 -h 4 -s 17 -c 2 -r 2 ::
	fill_volume disk.img 500
	echo 'marked 0 0 3' >faults
	wdsim create d.sim --geometry 25,6,17 --faults faults
	wdtool restore disk.img sim:d.sim --geometry 25,6,17 --fit --yes
	read_drive 25,6,17
	fsck.fat -n back.img
	mtype -i back.img ::SUB/DEEP/LATE | cmp - noise
}

@test "what cannot be done is refused before the first write" {
	dos_disk 60,4,17 80 2
	refused 'its files take' 20,4,17
	echo 'marked 0 0 1' >faults
	refused 'first sector is bad' 60,4,17
	printf 'marked %s 9\n' {0..89}\ {0..3} >faults
	cp noise IO.SYS
	truncate -s 20000 IO.SYS
	mcopy -i disk.img@@17S IO.SYS ::
	refused 'in one sound stretch' 90,4,17
	: >faults
	dd if=/dev/zero of=disk.img bs=512 seek=19 count=1 conv=notrunc
	dd if=/dev/zero of=disk.img bs=512 seek=25 count=1 conv=notrunc
	refused 'partition 1 has broken files' 60,4,17
	dd if=/dev/zero of=disk.img bs=512 seek=17 count=2 conv=notrunc
	refused 'partition 1 holds no FAT12 or FAT16' 60,4,17
}

@test "PC DOS 3.30's disk grows to 32 MB at most, and keeps its short BPB" {
	need_shared data/disks/pcdos330-615x4x17.img.gz
	zcat "$SHARED/data/disks/pcdos330-615x4x17.img.gz" >disk.img
	printf CODE | dd of=disk.img bs=1 seek=$((17 * 512 + 30)) conv=notrunc
	wdsim create d.sim --geometry 733,7,17
	wdtool restore disk.img sim:d.sim --geometry 733,7,17 --fit --yes --json >result
	jq -e '.bios_type == 14 and (.partitions[0] | .start + .sectors == 65450)' result
	wdsim export d.sim back.img
	cmp -n 482 -i $((17 * 512 + 30)) disk.img back.img
}

# boots C,H,S: back.img, through SeaBIOS. The prompt reaches the serial port only
# once SYSLINUX has loaded its own two files and its configuration.
boots() {
	local c h s

	IFS=, read -r c h s <<<"$1"
	rm -f serial
	timeout 120 qemu-system-i386 -display none -nic none -serial file:serial \
		-drive if=none,id=hd,format=raw,file=back.img \
		-device "ide-hd,drive=hd,cyls=$c,heads=$h,secs=$s,bios-chs-trans=none" 3>&- &
	until grep -qs boot: serial || ! kill -0 $!; do
		sleep 0.2
	done
	kill $!
	wait $! || true
	grep boot: serial
}

@test "a SYSLINUX disk boots from another geometry, even if its loader must move" {
	dos_disk 120,4,17 20 2
	echo 'SERIAL 0' >syslinux.cfg
	random_image filler 4000
	mcopy -i disk.img@@17S syslinux.cfg filler ::
	syslinux --offset $((17 * 512)) --install disk.img
	mdel -i disk.img@@17S ::filler
	dd if=/usr/lib/syslinux/mbr/mbr.bin of=disk.img conv=notrunc
	printf '%s\n' 'marked 0 1 2' 'noid 1 3 5' 'marked 2 5 17' 'nodam 30 2 2' >faults
	fitted 90,6,17
	boots 90,6,17
	run -1 fitted 40,6,17
	[[ $output == 'Binary files before/1/ldlinux.sys and after/1/ldlinux.sys differ' ]]
	boots 40,6,17
}
