# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The default guest kernel: Linux 6.12 for a 486 with 8 MB.

needs=(linux-source)
inputs=(tests/vm/rig/config/{base,486,guest}.config)

build() {
	build_guest_kernel "$(path linux-source)" "${inputs[@]/#/$top/}"
}
