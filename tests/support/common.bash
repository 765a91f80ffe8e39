# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What every bats file starts from: the tools on PATH, in an empty directory.

bats_require_minimum_version 1.5.0
# Or a command that fails would pass, since jq -e accepts empty input.
set -o pipefail

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
SHARED=$ROOT/../shared
PATH=$ROOT/build:$PATH
load ../support/model

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# need_shared PATH: skip a test whose outside data is not beside the checkout.
need_shared() {
	[ -e "$SHARED/$1" ] || skip "needs the outside data ../shared/$1"
}
