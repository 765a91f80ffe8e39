# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What every bats file starts from: the tools on PATH, in an empty directory.

bats_require_minimum_version 1.5.0
# Or a command that fails would pass, since jq -e accepts empty input.
set -o pipefail

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
SHARED=$ROOT/../shared
PATH=$ROOT/build:$PATH

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# need_shared PATH: skip a test whose outside data is not beside the checkout.
need_shared() {
	[ -e "$SHARED/$1" ] || skip "needs the outside data ../shared/$1"
}

# sim_stat FILE KEY: one of the model's counters.
sim_stat() {
	wdsim stats "$1" | jq -e ".$2"
}

no_violations() {
	local file

	for file; do
		wdsim stats "$file" | jq -e '.violations == 0' >/dev/null ||
			{ wdsim stats "$file"; return 1; }
	done
}

# random_image FILE SECTORS [SEED]: the same bytes for the same seed.
random_image() {
	head -c "$(($2 * 512))" /dev/zero |
		openssl enc -aes-128-ctr -K "$(printf %032x "${3:-1}")" \
			-iv "$(printf %032x 0)" >"$1"
}
