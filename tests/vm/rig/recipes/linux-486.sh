# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The default guest kernel: Linux 6.12 for a 486 with 8 MB.

needs=(linux-source)
configs=(tools/toolchain/config/{base,486}.config tests/vm/rig/config/guest.config)
inputs=("${configs[@]}" tests/vm/rig/guest-kernel.sh)

build() {
	# shellcheck source=tests/vm/rig/guest-kernel.sh
	. "$top/tests/vm/rig/guest-kernel.sh"
	build_guest_kernel "$(path linux-source)" "${configs[@]/#/$top/}"
}
