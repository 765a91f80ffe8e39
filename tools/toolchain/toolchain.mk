# SPDX-License-Identifier: GPL-2.0-only
# Setting a machine up to build the tools.

.PHONY: setup
setup:
	@tools/toolchain/setup @tools
