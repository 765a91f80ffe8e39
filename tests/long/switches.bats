#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The verbs, however the open questions about real cards and emulators turn out.

load ../support/common
load ../support/switches

@test "every verb works with each quirk that period software or an emulator shows" {
	for setting in select-fault=yes drive-select=non-latched abort-status=frozen \
		sector-zero=aborted stale-error=no buffer-sectors=4 rotation=no \
		addressing=image format-busy=yes format-sector=checked absent-drive=fatal; do
		every_verb wd1003 $setting
	done
}

@test "every verb works on an emulator" {
	every_verb wd1003 rotation=no addressing=image format-busy=yes \
		format-sector=checked absent-drive=fatal
}

@test "every verb works with all switches set at random" {
	at_random 1 12
}
