# SPDX-License-Identifier: GPL-2.0-only
# The packages, in a clean Debian root. The tests build on each other.

load ../support/common
load ../support/debian

setup_file() {
	unpack_debian
	env -u MAKEFLAGS make -s -C "$ROOT" deb
	cp "$ROOT"/build/*.deb "$DEBIAN/tmp"
}

@test "lintian has nothing to say" {
	lintian --allow-root --fail-on error,warning,info --display-info \
		"$ROOT"/build/*.deb
}

@test "make setup, tools and deb need no tests/ folder, and ship all the sources" {
	cp -r "$ROOT"/{Makefile,README.md,Kbuild,dkms.conf,docs,driver,tools} .
	make -s setup
	make -s -j2 tools
	make -s deb
	dpkg-deb -x build/wdtool_*.deb root
	dpkg-deb -x build/wd1003-dkms_*.deb root
	diff -r -x man docs root/usr/share/doc/wdtool/docs
	diff <(cd root/usr/src/wd1003-* && find driver -type f | sort) \
		<(find driver -name '*.[ch]' ! -name '*.mod.c' | sort)
}

@test "the packages install, and nothing in them would load the module" {
	# shellcheck disable=SC2016
	in_debian 'apt-get install -y /tmp/*.deb
		wdtool --version
		wdsim create /tmp/d.sim --geometry 2,2,17
		cd /usr/share/man
		ls man1/wdsim.1.gz man4/wd1003.4.gz man8/wdtool.8.gz'
	run -1 grep -E 'modprobe|insmod' "$DEBIAN"/var/lib/dpkg/info/wd*inst
	run -1 in_debian 'dpkg -L wdtool wd1003-dkms | grep -E "^/etc/|modules-load|modprobe.d"'
	# Without an alias, no hardware that udev finds can ask for it.
	run -1 grep -E '^alias (pci|pnp|acpi|isa|dmi).* wd1003$' "$DEBIAN"/lib/modules/*/modules.alias
}

@test "nbdkit finds the plugin by its name, and the agent's floppies are whole" {
	# shellcheck disable=SC2016
	in_debian 'nbdkit --unix /tmp/nbd.sock wd1003 dev=sim:/tmp/d.sim geometry=2,2,17 \
		--run "test -S \$unixsocket"; rm -f /tmp/nbd.sock'
	for size in 360 720 1200 1440; do
		mtype -i "$DEBIAN/usr/share/wdagent/wdagent-$size.img" ::WDAGENT.COM |
			cmp - "$DEBIAN/usr/share/wdagent/wdagent.com"
	done
}

@test "DKMS built the module without a warning" {
	[[ $(in_debian 'dkms status wd1003') == *installed* ]]
	run -1 grep -i warning "$DEBIAN"/var/lib/dkms/wd1003/kernel-*/log/make.log
}

@test "that module mounts a disk" {
	dkms_module_mounts_a_disk
}

# with_udev: run standard input in a guest, under that root's udevd.
with_udev() {
	cat >"$DEBIAN/tmp/script"
	"$ROOT/tests/vm/run" --kernel 6.1 --module "$DEBIAN$(dkms_module)" \
		--drive d.sim --share "$DEBIAN" - <<-'END'
		set -e
		for folder in dev proc sys; do
			mount -o bind /$folder /share/$folder
		done
		mount -t tmpfs run /share/run
		export SYSTEMD_IGNORE_CHROOT=1
		chroot /share /lib/systemd/systemd-udevd --daemon 2>/dev/null
		modprobe wd1003
		chroot /share /bin/sh -ex /tmp/script
	END
}

@test "udev links partitions, reads nothing unasked, and keeps out of the way" {
	dos_drive d.sim
	with_udev <<-'END'
		wdtool attach /dev/wda --geometry 40,4,17 --no-scan
		addpart /dev/wda 1 17 2703
		udevadm settle
		test -b /dev/wda1
		test ! -e /dev/disk/by-label/OLD
		wdtool info /dev/wda --json | grep '"sectors_read": *0\b'

		wdtool attach /dev/wda --geometry 40,4,17
		udevadm settle
		test "$(readlink -f /dev/disk/by-label/OLD)" = /dev/wda1
		test "$(readlink -f /dev/disk/by-uuid/1234-ABCD)" = /dev/wda1

		# Each of these starts while udev is at work on the one before.
		wdtool attach /dev/wda --geometry 40,4,17
		wdtool attach /dev/wda --geometry 40,4,17
		wdtool format /dev/wda --interleave 3 --yes --force
		udevadm settle
		test ! -e /dev/disk/by-label/OLD
	END
	no_violations d.sim
}

@test "purging leaves nothing" {
	in_debian 'apt-get purge -y wdtool wd1003-dkms nbdkit-plugin-wd1003 wdagent; rm /tmp/*.deb'
	[ "$(find "$DEBIAN" -name '*wd1003*' -o -name 'wdtool*' -o -name 'wdsim*' -o -name 'wdagent*')" = '' ]
}
