# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For the tests and the benchmark of wdagent. They work in the current directory,
# and need ROOT.

# pc86 8088|286 at|xt [KEYS [FLOPPY_KB [DRIVE...]]]: the DEV of the test machine,
# by default with d.sim. Its report goes to pc.json.
pc86() {
	local drives=${*:5}

	echo "exec:$ROOT/build/bench/pc86 $1 $2 $ROOT/build/wdagent-${4:-360}.img" \
		"pc.json '${3-}' ${drives:-d.sim}"
}

# The test machine saw no later instruction than the 8086's, nor other misuse,
# and neither did the card.
pc86_is_content() {
	jq -e '.violation == null' pc.json >/dev/null &&
		"$ROOT/build/wdsim" stats d.sim | jq -e '.violations == 0' >/dev/null
}

# damage LAST_CYLINDER: faults of each kind whose outcome is not left to chance.
# Four sectors are lost: see lost_to_damage.
damage() {
	cat <<-END
		burst 0 1 3 100 4
		burst 0 2 17 4100 3
		burst 1 0 5 900 200
		weak 1 1 9 20 0.05
		noid 1 2 1
		noid 1 3 8 0.2
		nodam $1 0 12
		marked $1 1 2
		burst $1 3 16 7 5
		misseek at 2
	END
}

# lost_to_damage LAST_CYLINDER: their LBAs, on a drive of 4 heads and 17 sectors.
lost_to_damage() {
	printf '%s\n' 72 102 $(($1 * 68 + 11)) $(($1 * 68 + 18))
}

# same_as_local_rescue C,H,S: d.img and d.map are what the core gets from its own
# task file on a copy of the drive, local.sim.
same_as_local_rescue() {
	local status=0

	rm -f local.img* local.map
	"$ROOT/build/wdtool" rescue sim:local.sim local.img local.map \
		--geometry "$1" &>/dev/null || status=$?
	((status == 3)) && cmp local.img d.img &&
		diff <(grep '^0x.*0x' local.map) <(grep '^0x.*0x' d.map)
}
