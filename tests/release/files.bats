#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The whole campaign of damaged volumes, of which tests/long/files.bats has a
# slice; and outside data beside the kernel.

load ../support/common
load ../support/vm
load ../support/volumes

@test "over 1,000 damaged volumes, no claim is false and no file lost needlessly" {
	PATH=$ROOT/build/bench:$PATH
	all_trials >trials
	(($(wc -l <trials) >= 1000))
	run -0 needless_losses trials
	[ -z "$output" ]
}

@test "the layout of a real Xenix extracts as Linux 6.1 reads it" {
	need_shared data/disks
	zcat "$SHARED"/data/disks/xenix234-260x16x63.img.gz |
		dd of=real.img bs=63K skip=16 iflag=fullblock conv=sparse status=none
	guest --kernel 6.1 --native <<<"$PACK; pack real.img sysv"
	agrees real.img
}
