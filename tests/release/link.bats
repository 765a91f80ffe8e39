#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The link's promised speed. It is in virtual time, so it does not vary.

load ../support/common
load ../support/link

@test "random data fills 90% of the line; a half-empty disk takes under 60%" {
	random_image random.raw "$ST225_SECTORS"
	half_empty_dos dos.raw
	random=$(line_seconds random.raw)
	dos=$(line_seconds dos.raw)
	[ "$(line_share "$random")" -ge 90 ]
	[ $((dos * 100)) -lt $((random * 60)) ]
}

@test "a far UART with no FIFO leaves a rescue 90% of the line" {
	random_image random.raw "$ST225_SECTORS"
	seconds=$(line_seconds random.raw no-fifo)
	[ "$(line_share "$seconds")" -ge 90 ]
}
