#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Loading, parameters, partitions, and the machine around the card.

load ../support/common
load ../support/vm

@test "the DOS 3.30 layout shows its partition and mounts" {
	need_shared data/disks/pcdos330-615x4x17.img.gz
	zcat "$SHARED/data/disks/pcdos330-615x4x17.img.gz" >dos.img
	wdsim create disk --drive st-225 --image dos.img
	guest --drive disk --memory 8 <<-'END'
		modprobe wd1003 wda=615,4,17,300,670
		[ "$(cat /sys/block/wda/wda1/start) $(cat /sys/block/wda/wda1/size)" = '17 41735' ]
		[ "$(blkio geometry /dev/wda1)" = '615,4,17 from 17' ]
		mount -t msdos /dev/wda1 /mnt
		echo hello >/mnt/hello.txt
		umount /mnt
	END
	wdsim export disk after.img
	[ "$(mtype -i after.img@@8704 ::hello.txt)" = hello ]
	[ "$(sim_stat disk wrong_precomp)" = 0 ]
	no_violations disk
}

@test "two unlike drives under load at once are not mixed up" {
	make_drive a 300,2,17
	make_drive b 30,9,17 --interleave 2
	cp a.img a.expected
	cp b.img b.expected
	guest --drive a --drive b <<-'END'
		modprobe wd1003 wda=300,2,17 wdb=30,9,17
		{ blkio scribble /dev/wda a.expected 1 150 && cat /dev/wda >a.read; } &
		blkio scribble /dev/wdb b.expected 2 150
		cat /dev/wdb >b.read
		wait $!
	END
	cmp a.read a.expected
	cmp b.read b.expected
	holds a a.expected
	holds b b.expected
}

@test "fifty loads and unloads leave no warning and nothing claimed" {
	make_drive disk 20,2,17
	guest --drive disk --kernel 6.12 <<-'END'
		for i in $(seq 50); do
			modprobe wd1003 wda=20,2,17
			cmp -n 9000 /dev/wda disk.img
			rmmod wd1003
		done
		fails grep wd1003 /proc/ioports /proc/interrupts /proc/devices
	END
	holds disk disk.img
}

@test "it claims 1F0-1F7, 3F6 and IRQ14, and leaves a drive without geometry alone" {
	make_drive disk 20,2,17
	guest --drive disk --kernel 6.1 <<-'END'
		modprobe wd1003
		[ "$(grep wd1003 /proc/ioports | xargs)" = '01f0-01f7 : wd1003 03f6-03f6 : wd1003' ]
		grep '^ *14:.*wd1003' /proc/interrupts
		[ "$(cat /sys/block/wda/size /sys/block/wdb/size | xargs)" = '0 0' ]
		[ "$(cat /sys/block/wda/queue/rotational)" = 1 ]
		rmmod wd1003
	END
	[ "$(sim_stat disk commands)" = 0 ]
}

@test "an absent card, busy ports or a bad parameter gets one line with the cure" {
	guest <<-'END'
		refused() {
			dmesg -c >/dev/null
			fails modprobe wd1003 $1
			# BusyBox tries twice.
			[ "$(dmesg | grep -v taint | grep -o 'wd1003.*' | uniq | wc -l)" = 1 ]
			logged "$2"
		}
		refused '' 'no card answers at port 0x1f0: check'
		refused wda=615,17,17 'wda=615,17,17: heads must be 1 to 16'
		refused wda=615,260,17 'heads must be 1 to 16'
		refused wdb=2049,4,17 'cylinders must be 1 to 2048'
		refused wda=615,4,0 'sectors must be 1 to 63'
		refused wda=615,4 'give C,H,S'
		refused wda=615,4,17,9999 'precompensation must be'
		refused wda=615,4,17,none,615,0,2 'the first sector must be 0 or 1'
		refused wdc=615,4,17 'name the second card'
		refused policy=hard 'give gentle, normal or stubborn'
		refused io=0x3f8 'a card lies at 0x1f0'
	END
	make_drive disk 20,2,17
	guest --drive disk <<-'END'
		modprobe wd1003 io=0x1f0,0x1f0
		[ "$(logged 'wd1003\.1' | wc -l)" = 1 ]
		logged 'port 0x1f0 is in use: unbind the driver that /proc/ioports names'
	END
}

@test "with readonly=1 no write reaches the card, by any path" {
	make_drive disk 20,2,17
	guest --drive disk <<-'END'
		modprobe wd1003 wda=20,2,17 readonly=1
		blockdev --setrw /dev/wda || true
		fails dd if=/dev/zero of=/dev/wda count=8 conv=fsync
		fails wdtool format /dev/wda --yes --force
		ioctls read-only /dev/wda
		cmp /dev/wda disk.img
	END
	[ "$(sim_stat disk writes) $(sim_stat disk formats)" = '0 0' ]
	holds disk disk.img
}

@test "ioctls refuse bad sizes, addresses, ranges and callers, on 32 and 64 bit" {
	make_drive disk 20,2,17
	for kernel in 486 6.1; do
		guest --drive disk --kernel $kernel <<-'END'
			modprobe wd1003 wda=20,2,17
			ioctls guards /dev/wda
		END
	done
	holds disk disk.img
}

@test "info, diag, sector and park work through the ioctls" {
	make_drive disk 20,2,17
	add_faults disk 'burst 3 1 4 100 3'
	guest --drive disk --kernel 6.12 <<-'END'
		modprobe wd1003 wda=20,2,17,none,25
		wdtool diag /dev/wda --json >diag.json
		wdtool sector /dev/wda 3 1 4 --json >sector.json
		wdtool32 sector /dev/wda 3 1 4 --json | cmp - sector.json
		wdtool info /dev/wda --json >info.json
		wdtool park /dev/wda
	END
	jq -e .passed diag.json
	jq -e '.grade == "corrected" and .burst_bits == 3' sector.json
	jq -r .data sector.json | xxd -r -p | cmp -n 512 - disk.img 0 $((122 * 512))
	jq -e '.io == 496 and .irq == 14 and .geometry.landing == 25 and
		.counters.long_reads >= 4 and .policy == "normal"' info.json
	[ "$(sim_stat disk position)" = 25 ]
	no_violations disk
}

@test "a second card polls beside the first, or alone on its own port" {
	make_drive a 20,2,17
	make_drive c 10,3,17 --card wd1006 --interleave 1
	cp c.img c.expected
	guest --drive a --drive2 c <<-'END'
		modprobe wd1003 io=0x1f0,0x170 irq=14,14 wda=20,2,17 wdc=10,3,17
		logged 'IRQ 14 is not available; polling'
		cmp /dev/wda a.img &
		blkio scribble /dev/wdc c.expected 1 30
		wait $!
		[ "$(wd wda polling) $(wd wdc polling) $(wd wda lost_irqs)" = '0 1 0' ]
		rmmod wd1003
		modprobe wd1003 io=0x170 irq=0 wda=10,3,17
		cmp /dev/wda c.expected
	END
	holds a a.img
	holds c c.expected
}

@test "noscan=1 reads nothing until asked" {
	make_drive disk 20,2,17
	guest --drive disk <<-'END'
		modprobe wd1003 wda=20,2,17 noscan=1
		blockdev --rereadpt /dev/wda || true
		[ "$(blockdev --getsz /dev/wda) $(wd wda noscan)" = '680 1' ]
	END
	[ "$(sim_stat disk commands)" = 0 ]
}

@test "the heads are parked at shutdown" {
	make_drive disk 20,2,17
	run guest --drive disk <<-'END'
		modprobe wd1003 wda=20,2,17,none,26
		reboot -f
	END
	[ "$(sim_stat disk position)" = 26 ]
	no_violations disk
}

@test "no ioctl moves the heads once they are parked for shutdown" {
	make_drive a 20,2,17
	make_drive b 600,1,17
	run guest --drive a --drive b <<-'END'
		modprobe wd1003 wda=20,2,17,none,26 wdb=600,1,17
		while :; do wdtool scan /dev/wda || :; done >/dev/null 2>&1 &
		sleep 3
		reboot -f
	END
	[ "$(sim_stat a position) $(sim_stat b position)" = '26 599' ]
	no_violations a b
}

@test "a parked drive that lost power in a suspend is parked again at shutdown" {
	make_drive disk 20,2,17
	add_faults disk 'powercycle after 5 for 1'
	run guest --drive disk --kernel 6.12 <<-'END'
		modprobe wd1003 wda=20,2,17,none,26
		echo devices >/sys/power/pm_test
		echo freeze >/sys/power/state
		sleep 3
		reboot -f
	END
	[ "$(sim_stat disk position) $(sim_stat disk seeks)" = '26 2' ]
	no_violations disk
}

@test "it binds to no other platform device" {
	make_drive disk 20,2,17
	guest --drive disk --kernel 6.12 <<-'END'
		modprobe wd1003 wda=20,2,17
		cd /sys/bus/platform
		[ ! -e devices/pcspkr/driver ]
		echo wd1003 >devices/pcspkr/driver_override
		echo pcspkr >drivers_probe
		[ ! -e devices/pcspkr/driver ]
		[ "$(logged wd1003 | grep -c pcspkr)" = 0 ]
	END
}

@test "suspend and resume under load lose nothing" {
	make_drive disk 20,2,17
	cp disk.img expected
	guest --drive disk --kernel 6.12 <<-'END'
		modprobe wd1003 wda=20,2,17,none,26
		blkio scribble /dev/wda expected 1 100 &
		sleep 2
		echo devices >/sys/power/pm_test
		echo freeze >/sys/power/state
		wait $!
		[ "$(wd wda restores)" = 2 ]
	END
	holds disk expected
}

@test "the floppy driver works on the card's other half meanwhile" {
	make_drive disk 60,4,17
	random_image floppy.img 2880
	guest --drive disk --kernel 6.1 --floppy floppy.img <<-'END'
		modprobe wd1003 wda=60,4,17
		cmp /dev/wda disk.img &
		cmp /dev/fd0 floppy.img
		wait $!
		[ "$(wd wda retries)" = 0 ]
	END
	holds disk disk.img
}
