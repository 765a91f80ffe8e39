# SPDX-License-Identifier: GPL-2.0-only
# make install and make uninstall, into a folder.

load ../support/common

# staged TARGET [VARIABLE=VALUE]...
staged() {
	env -u MAKEFLAGS make -s -C "$ROOT" DESTDIR="$PWD/the stage" "$@"
}

@test "install puts everything in its place, and uninstall takes only that" {
	local version

	version=$(wdtool --version | cut -d' ' -f2)
	install -D /dev/null 'the stage/usr/local/bin/other'
	umask 077
	staged install
	diff <(find 'the stage' -type f ! -path '*/usr/src/*' -printf '%P %m\n' |
		LC_ALL=C sort) - <<-END
		usr/local/bin/other 755
		usr/local/bin/wdsim 755
		usr/local/bin/wdtool 755
		usr/local/lib/udev/rules.d/61-wd1003.rules 644
		usr/local/share/bash-completion/completions/wdtool 644
		usr/local/share/doc/wdtool/examples/wd1003.conf 644
		usr/local/share/man/man1/wdsim.1 644
		usr/local/share/man/man4/wd1003.4 644
		usr/local/share/man/man8/wdtool.8 644
	END
	ls "the stage/usr/src/wd1003-$version"/{dkms.conf,Kbuild,driver/core/op.c,driver/uapi/wd1003.h}
	staged uninstall
	[ "$(find 'the stage' -type f -o -name '*wd*')" = 'the stage/usr/local/bin/other' ]
}

@test "the plugin and the agent install apart, and uninstall takes them too" {
	staged install-plugin install-agent PLUGINDIR=/plugins
	diff <(find 'the stage' -type f -printf '%P\n' | LC_ALL=C sort) - <<-END
		plugins/nbdkit-wd1003-plugin.so
		usr/local/share/man/man1/nbdkit-wd1003-plugin.1
		usr/local/share/wdagent/wdagent-1200.img
		usr/local/share/wdagent/wdagent-1440.img
		usr/local/share/wdagent/wdagent-360.img
		usr/local/share/wdagent/wdagent-720.img
		usr/local/share/wdagent/wdagent.com
	END
	staged uninstall PLUGINDIR=/plugins
	[ "$(find 'the stage' -type f -o -name '*wd*')" = '' ]
}

@test "any other PREFIX holds it all" {
	staged install PREFIX=/opt/wd
	[ "$(ls 'the stage')" = opt ]
	'the stage/opt/wd/bin/wdtool' --version
}

@test "the manual pages format without a warning" {
	local page

	staged install install-plugin PLUGINDIR=/plugins
	for page in 'the stage'/usr/local/share/man/*/*; do
		run -0 groff -t -man -ww -z "$page"
		[ "$output" = '' ]
	done
}

@test "the modprobe.d example sets nothing until it is edited" {
	run -1 grep -v -e '^#' -e '^$' "$ROOT/tools/packaging/wd1003.conf"
}
