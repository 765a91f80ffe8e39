#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The boot disks, started by a BIOS on a 486.
# shellcheck disable=SC2016 # the guest's shell expands

load ../support/common
load ../support/link
load ../support/bootdisk

PATH=$PATH:/usr/sbin:/sbin
FLOPPY=$ROOT/build/wd1003-floppy.img
CD=$ROOT/build/wd1003-cd.iso

setup_file() {
	"$ROOT/tools/bootdisk/build" floppy cd
}

teardown() {
	stop_background
}

# boot_floppy DRIVE [IMAGE [QEMU-OPTION]...]: with 8 MB and no FPU.
boot_floppy() {
	switch_on "$1" -m 8 -cpu 486,-fpu \
		-drive "if=floppy,format=raw,readonly=on,file=${2:-$FLOPPY}" "${@:3}"
	patiently on_screen 'wd1003>'
}

# untouched DRIVE: read perhaps, but not written, and by the rules.
untouched() {
	wdsim stats "$1" | jq -e '.violations + .writes + .formats == 0'
}

small_drive() {
	random_image truth.raw 680
	wdsim create d.sim --geometry 20,2,17 --image truth.raw
}

# dos_st225 FILE...: d.sim, with one FAT partition that holds them.
dos_st225() {
	truncate -s $((ST225_SECTORS * 512)) disk.raw
	echo 17,,4 | sfdisk -q disk.raw
	mkfs.fat -F 16 --offset 17 disk.raw
	mcopy -s -i disk.raw@@8704 "$@" ::
	wdsim create d.sim --drive ST-225 --image disk.raw
}

@test "the floppy is 1.44 MB, and wdtool on it has no instruction that a 486 lacks" {
	[ "$(stat -c %s "$FLOPPY")" = 1474560 ]
	mcopy -i "$FLOPPY" ::initrd - | xz -d | cpio -i --to-stdout bin/wdtool >wdtool
	objdump -d --no-show-raw-insn wdtool | cut -sf 2 >code
	grep -q '^ret' code
	run -1 grep -E '^(lock )?(cmov|fcmov|fu?comi|endbr|nop[lw]|rdtsc|cmpxchg8b)|%x?mm' code
}

@test "the floppy's wdtool has no model, and says so" {
	small_drive
	boot_floppy d.sim
	open_terminal
	answer shell '# '
	answer 'wdtool info sim:d.sim; echo "status $? of $((6 * 7))"' 'of 42'
	grep -a 'sim:d.sim: this wdtool was built without the model' terminal.log
	grep -a 'status 2 of 42' terminal.log
	# Its text is gone too, which the full wdtool has.
	mcopy -i "$FLOPPY" ::initrd - | xz -d >initrd
	grep -qaF 'wdsim: violation' "$ROOT/build/wdtool"
	run -1 grep -aF 'wdsim: violation' initrd
}

# unpack_wdtool: the floppy's, as ./small. It is static, so it runs here too.
unpack_wdtool() {
	mcopy -i "$FLOPPY" ::initrd - | xz -d | cpio -i --to-stdout bin/wdtool >small
	chmod +x small
}

@test "the floppy's wdtool has every verb but those for images, and says so" {
	local verb left_out=()

	unpack_wdtool
	for verb in $(wdtool --help | sed -nE 's/^  ([a-z]+)  .*/\1/p'); do
		if ./small "$verb" --help >help 2>error; then
			wdtool "$verb" --help | diff - help
		else
			[ $? = 2 ]
			grep "no room for '$verb'" error
			./small --help | grep -E "^  $verb +\(not on the boot floppy\)"
			left_out+=("$verb")
		fi
	done
	[ "${left_out[*]}" = 'files mend merge verify' ]
}

@test "the floppy's wdtool rescues over a link, and converts, as the full one does" {
	unpack_wdtool
	echo 'from the disk' >readme.txt
	dos_st225 readme.txt
	./small rescue 'exec:wdtool serve sim:d.sim' d.img d.map
	cmp d.img disk.raw
	wdtool verify d.img
	./small convert d.img d.vhd
	cmp -n $((ST225_SECTORS * 512)) d.vhd disk.raw
}

@test "the floppy's wdtool, with its smaller iconv, reads a label in UTF-16" {
	unpack_wdtool
	printf 'CYL HD BFI\n107 1 3000\n' >label
	iconv -t UTF-16 label >wide
	./small defects --from wide --drive ST-225 --json >from-wide || [ $? = 3 ]
	grep -qw 107 from-wide
}

@test "the floppy reads nothing unasked, and its menu works on screen and line" {
	small_drive
	boot_floppy d.sim
	press rescue
	patiently on_screen 'null-modem'
	wdsim stats d.sim | jq -e '.reads + .seeks == 0'

	open_terminal
	answer identify 'Enter shows'
	grep -aE 'heads.* 2|2 heads' terminal.log
	answer shell '# '
	answer 'grep ^fpu /proc/cpuinfo; echo $((6 * 7))' 42
	grep -aE '^fpu\s*: no' terminal.log
	answer exit 'wd1003>'
	untouched d.sim
}

@test "the floppy formats after its typed word, and libblkid guards a file system" {
	mkfs.fat -C truth.raw 340
	wdsim create d.sim --geometry 20,2,17 --image truth.raw
	boot_floppy d.sim
	open_terminal
	answer format 'Which drive'
	answer 20,2,17 'type erase'
	answer erase 'type overwrite'
	grep -a vfat terminal.log
	untouched d.sim
	answer overwrite 'Enter shows'
	[ "$(sim_stat d.sim formats)" -ge 40 ]
	no_violations d.sim
}

@test "the floppy takes a new baud rate, and its shell mounts a DOS disk" {
	cp "$FLOPPY" edited.img
	mtype -i edited.img ::syslinux.cfg | sed s/baud=115200/baud=57600/ >syslinux.cfg
	mcopy -o -i edited.img syslinux.cfg ::
	echo 'from the disk' >readme.txt
	dos_st225 readme.txt
	boot_floppy d.sim edited.img
	open_terminal
	answer rescue 'ttyUSB0,57600'
	answer shell '# '
	answer 'wdtool attach /dev/wda --drive ST-225 --read-only' '# '
	answer 'mount -r /dev/wda1 /mnt' '# '
	answer 'cat /mnt/readme.txt' 'from the disk'
	answer 'cat /sys/block/wda/queue/scheduler' '[mq-deadline]'
	untouched d.sim
}

# The host's end of the cable is the terminal ./tty, which outlives a pull.
plug_in() {
	background socat -R sent ./far,rawer unix-connect:com1
}

has_rescued_some() {
	[ -e sent ] && [ "$(stat -c %s sent)" -gt 200000 ]
}

@test "a damaged ST-225 comes over the cable, across a pull, as it does locally" {
	random_image truth.raw 1000
	truncate -s $((ST225_SECTORS * 512)) truth.raw
	random_image tail.raw 1000 2
	dd if=tail.raw of=truth.raw seek=$((ST225_SECTORS - 1000)) status=none
	printf '%s\n' 'burst 0 1 3 100 4' 'burst 2 0 9 7 40' 'noid 300 2 5' \
		'marked 400 0 1' 'nodam 614 3 17' >faults
	wdsim create local.sim --drive ST-225 --image truth.raw --faults faults
	cp local.sim far.sim
	run -3 wdtool rescue sim:local.sim local.img local.map --drive ST-225

	boot_floppy far.sim
	background socat pty,rawer,link=tty pty,rawer,link=far,ignoreeof
	await test -e far
	plug_in
	plug=$LAST
	background timeout 900 wdtool rescue serial:./tty far.img far.map \
		--drive ST-225 >rescue.log 2>&1
	rescue=$LAST
	patiently has_rescued_some
	kill "$plug"
	sleep 5
	run -1 cmp -s far.img local.img
	plug_in
	wait "$rescue" || ended=$?

	[ "$ended" = 3 ]
	cmp far.img local.img
	diff <(ddrescuelog -b512 -l+ far.map) <(ddrescuelog -b512 -l+ local.map)
	untouched far.sim
}

# save_to IMAGE VOLUME: through the CD's menu.
save_to() {
	patiently on_screen 'wd1003>'
	open_terminal
	answer drive 'Which drive'
	answer 20,2,17 'wd1003>'
	answer shell '# '
	answer 'until [ -b /dev/sda ]; do sleep 1; done; exit' 'wd1003>'
	answer save 'which volume?'
	answer "$2" 'Name of'
	answer old 'may be unplugged'
	mcopy -i "$1" ::old.img - | cmp - truth.raw
	untouched d.sim
}

@test "the CD saves a rescue to FAT on a USB disk" {
	small_drive
	mkfs.fat -C usb.raw 8192
	switch_on d.sim -m 16 -boot d -drive "if=ide,index=2,media=cdrom,file=$CD" \
		-usb -drive if=none,id=usb,format=raw,file=usb.raw \
		-device usb-storage,drive=usb
	save_to usb.raw sda
	fsck.fat -n usb.raw
}

@test "as a CF card, it saves to FAT on an IDE disk, and libata keeps off the card" {
	small_drive
	truncate -s 16M ide.raw
	echo 2048,,6 | sfdisk -q ide.raw
	mkfs.fat --offset 2048 ide.raw
	cp "$CD" card.raw
	switch_on d.sim -m 16 -drive if=ide,index=2,format=raw,file=ide.raw \
		-drive if=none,id=card,format=raw,file=card.raw \
		-device ide-hd,drive=card,bus=ide.1,unit=1,bootindex=0
	save_to ide.raw@@1M sda1
	answer shell '# '
	answer 'grep 01f0 /proc/ioports; echo $((6 * 7))' 42
	grep -a '01f0-01f7 : wd1003' terminal.log
}

@test "from the first IDE channel of an ISA machine, it saves a card at 170" {
	small_drive
	cp "$CD" card.raw
	truncate -s 32M card.raw
	echo 16384,,6 | sfdisk -q --append --wipe never card.raw
	mkfs.fat --offset 16384 card.raw
	CARD_IO=0x170 switch_on d.sim -m 16 -option-rom "$(old_bios)" \
		-drive if=ide,index=0,format=raw,file=card.raw
	# The rig's QEMU has only a PCI board, so hide that bus from the kernel.
	choose_at_boot 'secondary pci=off'
	save_to card.raw@@8M sda2
	answer shell '# '
	answer 'grep 01[7f]0 /proc/ioports; echo $((6 * 7))' 42
	grep -a '0170-0177 : wd1003' terminal.log
	grep -a '01f0-01f7 : pata_legacy' terminal.log
}

# starts_with_memory_from FUNCTION KILOBYTES: at least so many, and the card works.
starts_with_memory_from() {
	patiently on_screen 'wd1003>'
	open_terminal
	answer shell '# '
	answer 'dmesg | grep BIOS-; free; wdtool diag /dev/wda; echo "status $? of $((6 * 7))"' 'of 42'
	grep -a "BIOS-$1: " terminal.log
	grep -a 'status 0 of 42' terminal.log
	[ "$(awk '$1 == "Mem:" { print $2 }' terminal.log)" -ge "$2" ]
}

@test "the floppy starts with only INT 15h, function 88h" {
	small_drive
	boot_floppy d.sim "$FLOPPY" -option-rom "$(old_bios)"
	starts_with_memory_from 88 3000
}

@test "the floppy starts with an E801h that fills only AX and BX" {
	small_drive
	boot_floppy d.sim "$FLOPPY" -option-rom "$(old_bios -DE801_IN_AX_BX)"
	starts_with_memory_from e801 3000
}

@test "the CD starts with only INT 15h, function 88h" {
	small_drive
	switch_on d.sim -m 16 -boot d -drive "if=ide,index=2,media=cdrom,file=$CD" \
		-option-rom "$(old_bios)"
	starts_with_memory_from 88 9000
}

@test "the CD starts with an E801h that fills only AX and BX" {
	small_drive
	switch_on d.sim -m 32 -boot d -drive "if=ide,index=2,media=cdrom,file=$CD" \
		-option-rom "$(old_bios -DE801_IN_AX_BX)"
	starts_with_memory_from e801 24000
}

@test "built into a kernel, the driver serves the root file system" {
	mkdir -p root/dev
	mcopy -i "$FLOPPY" ::initrd - | xz -d | cpio -i --to-stdout bin/busybox >root/sh
	printf '%s\n' 'echo booted >/proof' 'echo "synced $((6 * 7))"' 'read -r _' >root/start
	dos_st225 root/*
	switch_on d.sim -m 8 -kernel "$ROOT/build/bootdisk/floppy/linux" -append \
		'wd1003.wda=615,4,17 root=/dev/wda1 rw rootflags=sync init=/sh -- /start'
	patiently on_screen 'synced 42'
	wdsim export d.sim disk.raw
	[ "$(mtype -i disk.raw@@8704 ::proof)" = booted ]
	no_violations d.sim
}

@test "a graft copies every folder of the driver, and drops what has moved" {
	mkdir -p linux/drivers/block/wd1003/driver
	echo 'endif # BLK_DEV' >linux/drivers/block/Kconfig
	touch linux/drivers/block/{Makefile,wd1003/driver/moved.h}
	"$ROOT/tools/bootdisk/graft" linux
	diff <(cd linux/drivers/block/wd1003 && find driver -name '*.[ch]' | sort) \
		<(cd "$ROOT" && find driver -name '*.[ch]' ! -name '*.mod.c' | sort)
}

@test "make bootdisk needs no tests/ folder" {
	cp -r "$ROOT"/{Makefile,Kbuild,driver,tools} .
	make -s bootdisk
	[ -s build/wd1003-floppy.img ]
	[ -s build/wd1003-cd.iso ]
}
