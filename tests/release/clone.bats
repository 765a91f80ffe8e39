# SPDX-License-Identifier: GPL-2.0-only
# From git clone to a mounted disk, in a clean Debian root. This tests the last
# commit, not the work tree. The tests build on each other.

load ../support/common
load ../support/debian

setup_file() {
	git -C "$ROOT" rev-parse -q --verify HEAD || skip 'needs a git checkout'
	unpack_debian
	git init -q --bare -b main "$DEBIAN/srv/wd1003.git"
	git -C "$DEBIAN/srv/wd1003.git" fetch -q --depth 1 "file://$ROOT" HEAD:main
}

@test "a clone builds and installs without a warning or a new package" {
	local before

	before=$(in_debian 'dpkg -l')
	run -0 in_debian 'git clone -q file:///srv/wd1003.git /root/wd1003
		cd /root/wd1003
		make -s -j2
		make -s install
		wdtool --version
		git status --porcelain | sed "s/^/warning: not ignored: /"'
	[[ $output != *warning* ]]
	[ "$(in_debian 'dpkg -l')" = "$before" ]
	grep -o 'dkms install .*' <<<"$output" >"$DEBIAN/tmp/advice"
}

@test "DKMS builds the module as make install advises, and it mounts a disk" {
	# The root has headers for the guest's kernel, not for the one running.
	in_debian "$(<"$DEBIAN/tmp/advice") -k $(ls "$DEBIAN/lib/modules")"
	dkms_module_mounts_a_disk
}

@test "make uninstall takes the module too" {
	in_debian 'make -s -C /root/wd1003 uninstall'
	[ "$(find "$DEBIAN"/{usr,var,etc} -name '*wd1003*' -o -name 'wdtool*' -o -name 'wdsim*')" = '' ]
}
