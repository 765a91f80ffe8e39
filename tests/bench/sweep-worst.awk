# SPDX-License-Identifier: GPL-2.0-only
# A table row, named "job", with the worst of the cases that sweep.c prints.
{
	where = sprintf("%s, %d:1, %d us, wake-up %d us", $1, $2, $3, $4)
	if ($5 / $6 > logical) { logical = $5 / $6; at_logical = where }
	if ($5 / $7 > limit) { limit = $5 / $7; at_limit = where }
}

END {
	if (!NR) exit
	printf "| %s | %d | %+.1f%% (%s) | %+.1f%% (%s) |\n", job, NR,
		100 * logical - 100, at_logical, 100 * limit - 100, at_limit
}
