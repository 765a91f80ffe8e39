# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Debian 12's own kernel.

needs=(busybox-debian)
inputs=(tests/vm/rig/stock-kernel.sh)

build() {
	# shellcheck source=tests/vm/rig/stock-kernel.sh
	. "$top/${inputs[0]}"
	guest_modules+=(sysv)
	unpack_stock_kernel linux-headers-amd64
}
