# SPDX-License-Identifier: GPL-2.0-only
# wdtool convert and restore on the 486, through the module.

load ../support/common
load ../support/vm

@test "restore spares a mounted disk, and the block device shows what it wrote" {
	mformat -C -i old.img -t 8 -h 4 -s 17 -c 1 -r 2 ::
	random_image new.img $((8 * 4 * 17))
	wdsim create d.sim --geometry 8,4,17 --image old.img
	guest --drive d.sim <<-'END'
		mount -t ramfs ramfs /tmp
		modprobe wd1003 wda=8,4,17
		wdtool convert new.img new.vhd --geometry 8,4,17
		mount -t msdos -o ro /dev/wda /mnt
		fails wdtool restore new.vhd /dev/wda --yes --force 2>refusal
		umount /mnt
		wdtool restore new.vhd /dev/wda --yes --force
		cmp /dev/wda new.img
	END
	grep 'mounted or in use' refusal
	[ "$(sim_stat d.sim writes)" = $((8 * 4 * 17)) ]
	holds d.sim new.img
	qemu-img compare -f raw -F vpc new.img new.vhd
}

@test "restore writes to an IDE disk only with --allow-ide" {
	random_image new.img $((8 * 4 * 17))
	truncate -r new.img ide.img blank.img
	guest --ide ide.img,8,4,17 <<-'END'
		mount -t ramfs ramfs /tmp
		modprobe wd1003 wda=8,4,17
		fails wdtool restore new.img /dev/wda --yes --force 2>refusal
		cmp /dev/wda blank.img
		wdtool restore new.img /dev/wda --yes --force --allow-ide
	END
	grep 'answers IDENTIFY' refusal
	cmp ide.img new.img
}
