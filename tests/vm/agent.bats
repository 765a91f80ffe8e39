#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdagent on machines that others wrote: Debian's QEMU with SeaBIOS, and DOSBox.

load ../support/common
load ../support/link

teardown() {
	stop_background
}

# qemu_dev MACHINE FLOPPY_KB C,H,S [OPTION...]: with disk.raw on the first port.
qemu_dev() {
	local cylinders heads sectors

	IFS=, read -r cylinders heads sectors <<<"$3"
	echo "exec:qemu-system-i386 -M $1 -m 4 -nodefaults -display none" \
		"-serial stdio -boot a -pidfile qemu.pid ${*:4}" \
		"-drive if=none,id=fd,format=raw,readonly=on,file=$ROOT/build/wdagent-$2.img" \
		"-device floppy,drive=fd -drive if=none,id=hd,format=raw,file=disk.raw" \
		"-device ide-hd,bus=${BUS:-ide.0},drive=hd,cyls=$cylinders,heads=$heads,secs=$sectors,bios-chs-trans=none"
}

@test "QEMU's IDE disk at 1F0 is rescued, and QEMU ends with wdtool" {
	random_image disk.raw $((3 * 2 * 40))
	run -0 wdtool rescue "$(qemu_dev pc 1440 3,2,40)" d.img d.map --geometry 3,2,40
	[[ $output != *"agent's BIOS"* && ! -e qemu.pid ]]
	cmp disk.raw d.img
}

@test "on q35 the whole disk is rescued through SeaBIOS, by its geometry" {
	random_image disk.raw $((4 * 4 * 17))
	run -0 wdtool rescue "$(qemu_dev q35 360 4,4,17 -device isa-fdc)" d.img d.map
	[[ $output == *"agent's BIOS, which reaches only 4,4,17"* ]]
	cmp disk.raw d.img
}

@test "through SeaBIOS, another geometry than its own is refused" {
	random_image disk.raw $((4 * 4 * 17))
	run ! wdtool rescue "$(qemu_dev q35 360 4,4,17 -device isa-fdc)" d.img d.map \
		--geometry 4,2,17
	[[ $output == *"reaches this disk only as 4,4,17"* ]]
}

@test "a disk on the second IDE channel is rescued through SeaBIOS" {
	random_image disk.raw $((3 * 2 * 17))
	wdtool rescue "$(BUS=ide.1 qemu_dev pc 1200 3,2,17)" d.img d.map
	cmp disk.raw d.img
}

allow_writes_when_asked() {
	await grep -qs "refuses writes" wdtool.log
	printf 'sendkey %s\n' w y >monitor.in
}

@test "QEMU's disk is restored once its keyboard allows it" {
	random_image truth.raw $((3 * 2 * 17))
	truncate -r truth.raw disk.raw
	mkfifo monitor.in monitor.out
	background allow_writes_when_asked
	wdtool restore truth.raw "$(qemu_dev pc 720 3,2,17 -monitor pipe:monitor)" \
		--geometry 3,2,17 --yes --allow-ide 2>wdtool.log
	cmp truth.raw disk.raw
}

@test "the nbdkit plugin reads QEMU's IDE disk, but will not write to it unasked" {
	local nbdkit=(nbdkit --unix - "$ROOT/build/nbdkit-wd1003-plugin.so"
		"dev=$(qemu_dev pc 1440 3,2,17 -monitor pipe:monitor)" "geometry=3,2,17")

	random_image disk.raw $((3 * 2 * 17))
	mkfifo monitor.in monitor.out
	# shellcheck disable=SC2016 # for nbdkit's shell
	"${nbdkit[@]}" --run 'nbdcopy "$uri" copy.raw'
	cmp disk.raw copy.raw
	[ ! -e qemu.pid ]

	background allow_writes_when_asked
	"${nbdkit[@]}" writable=true --run 'touch served' 2>wdtool.log && false
	grep 'it is an IDE disk' wdtool.log
	[ ! -e served ]
}

# start_dosbox COMMAND...: with its COM1 at the terminal "near".
start_dosbox() {
	cp "$ROOT/build/wdagent.com" .
	cable near far
	cat >dosbox.conf <<-END
		[cpu]
		cycles=fixed 10000
		[mixer]
		nosound=true
		[midi]
		mididevice=none
		[serial]
		serial1=directserial realport:$(readlink -f far | cut -c6-)
		[autoexec]
		mount c .
		c:
	END
	printf '%s\n' "$@" >>dosbox.conf
	background env HOME="$PWD" SDL_VIDEODRIVER=dummy SDL_AUDIODRIVER=dummy \
		dosbox -conf dosbox.conf &>dosbox.log
}

@test "Esc returns the .COM to DOS" {
	# Put the key into the BIOS's buffer: INT 16h with AH=5 and CX=011B.
	printf '\xb4\x05\xb9\x1b\x01\xcd\x16\xc3' >esc.com
	start_dosbox esc wdagent 'echo back >back.txt'
	await grep -qs back BACK.TXT
}

@test "the .COM under DOSBox serves a disk over a serial port" {
	# It takes anything under 2880 KB for a floppy.
	truncate -s $((44 * 8 * 17 * 512)) disk.raw
	random_image data.raw 20
	for lba in 0 $((44 * 8 * 17 - 20)); do
		dd if=data.raw of=disk.raw seek=$lba conv=notrunc status=none
	done
	start_dosbox 'imgmount 2 disk.raw -t hdd -fs none -size 512,17,8,44' wdagent
	wdtool rescue serial:near d.img d.map
	cmp disk.raw d.img
}
