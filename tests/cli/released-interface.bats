#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# All that the release offered is still there. Additions need no change here.

load ../support/common
load ../support/released

@test "every released verb and option exists" {
	still_offers options
}

@test "every released exit status and JSON key holds" {
	still_offers results
}

@test "every released drive name is known" {
	still_offers drives
}

@test "the model takes every released card, switch and fault" {
	still_offers model
}

@test "every released make target exists" {
	still_offers targets
}

# Its help is written apart from its parser.
@test "tests/vm/run parses every released option" {
	touch file
	"$ROOT/tests/vm/run" --kernel 6.1 --drive file --drive2 file --empty-card \
		--ide file,1,1,1 --share . --memory 8 --slow --floppy file \
		--serial socket --with sh --module file --append quiet --timeout=1 \
		--log log --help
}
