# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# A clean Debian root, outside the checkout, for one bats file to install into.

DEBIAN=$BATS_FILE_TMPDIR/debian

unpack_debian() {
	local cached

	((EUID == 0)) || skip 'needs root, for chroot'
	cached=$("$ROOT/tests/vm/rig/cache" path debian-root)
	mkdir "$DEBIAN"
	tar -xf "$cached/root.tar" -C "$DEBIAN"
}

# in_debian COMMAND: /proc goes with the namespace, so no mount outlives it.
in_debian() {
	unshare --fork --pid --mount-proc=/proc --root="$DEBIAN" \
		env -i HOME=/root PATH=/usr/local/bin:/usr/sbin:/usr/bin \
		DEBIAN_FRONTEND=noninteractive bash -ec "$1" </dev/null
}

# The module that modprobe would load in that root.
dkms_module() {
	in_debian "modinfo -k $(ls "$DEBIAN/lib/modules") -n wd1003"
}

# A disk with one FAT partition, labelled OLD, that holds HELLO.TXT.
dos_drive() {
	truncate -s $((40 * 4 * 17 * 512)) disk.img
	echo 17,,1 | sfdisk -q disk.img
	mkfs.fat -n OLD -i 1234abcd --offset 17 disk.img >/dev/null
	echo 'hello from 1987' | mcopy -i disk.img@@$((17 * 512)) - ::HELLO.TXT
	wdsim create "$1" --geometry 40,4,17 --image disk.img
}

dkms_module_mounts_a_disk() {
	local module

	module=$(dkms_module)
	[[ $module == */updates/dkms/* ]]
	dos_drive d.sim
	run -0 "$ROOT/tests/vm/run" --kernel 6.1 --module "$DEBIAN$module" \
		--drive d.sim - <<-'END'
		set -e
		modprobe wd1003 wda=40,4,17
		mkdir -p /mnt
		mount -t msdos /dev/wda1 /mnt
		cat /mnt/hello.txt
		umount /mnt
	END
	# shellcheck disable=SC2154
	[[ $output == *'hello from 1987'* ]]
	no_violations d.sim
}
