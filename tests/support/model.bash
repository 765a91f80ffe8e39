# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Helpers for modelled drives, which need no bats.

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
