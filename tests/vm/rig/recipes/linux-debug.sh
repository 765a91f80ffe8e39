# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# A small amd64 Linux 6.12 with KASAN and lockdep.

needs=(linux-source)
inputs=(tests/vm/rig/config/{base,guest,debug}.config)

build() {
	build_guest_kernel "$(path linux-source)" "${inputs[@]/#/$top/}"
}
