# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# A small amd64 Linux 6.12 with KASAN and lockdep.

needs=(linux-source)
configs=(tools/toolchain/config/base.config tests/vm/rig/config/{guest,debug}.config)
inputs=("${configs[@]}" tests/vm/rig/guest-kernel.sh)

build() {
	# shellcheck source=tests/vm/rig/guest-kernel.sh
	. "$top/tests/vm/rig/guest-kernel.sh"
	build_guest_kernel "$(path linux-source)" "${configs[@]/#/$top/}"
}
