# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Debian's Linux 6.12 source, less the largest folders that no build here reads.

build() {
	debian_unpack . linux-source-6.12
	tar -C "$out" -I 'xz -T0' -xf usr/src/linux-source-6.12.tar.xz \
		--strip-components=1 --no-same-owner \
		--exclude='*/drivers/gpu/drm/amd/include' \
		--exclude='*/boot/dts' --exclude='*/Documentation/devicetree' \
		--exclude='*/tools/testing' --exclude='*/tools/perf'

	# 9p needs NET but not INET, without which this unused file fails to link.
	cat >>"$out/net/core/Makefile" <<-'END'
	ifndef CONFIG_INET
	obj-y := $(filter-out request_sock.o,$(obj-y))
	endif
	END
}
