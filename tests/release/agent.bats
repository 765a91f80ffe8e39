#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The shipped floppy on the test machine, with a whole ST-225.

load ../support/common
load ../support/rescue
load ../support/agent

G=615,4,17

# Each byte on the line costs some 40 emulated instructions. So only the first
# and last cylinders are random; each track between has a fill byte of its own.
st225_data() {
	random_image ends.raw $((4 * 68))
	{
		cat ends.raw
		perl -e 'print chr($_ % 251) x (17 * 512) for 1 .. 607 * 4'
		cat ends.raw
	} >truth.raw
}

@test "a damaged ST-225 is rescued by both ways, as it is locally" {
	st225_data
	for machine in "286 at" "8088 xt"; do
		rm -f d.*
		damage 614 | damaged_drive $G
		cp d.sim local.sim
		# shellcheck disable=SC2086 # two words
		run -3 wdtool rescue "$(pc86 $machine)" d.img d.map --geometry $G
		pc86_is_content
		[ -z "$(wrong_sectors)" ]
		[ "$(map_sectors -)" = "$(lost_to_damage 614)" ]
		same_as_local_rescue $G
		wdsim stats d.sim | jq -e '.writes + .formats == 0'
	done
}

@test "a 286 formats an ST-225, restores it and changes its interleave" {
	st225_data
	wdsim create d.sim --drive ST-225 --blank
	dev=$(pc86 286 at WY)
	wdtool format "$dev" --drive ST-225 --interleave 5 --yes
	pc86_is_content
	wdtool restore truth.raw "$dev" --drive ST-225 --yes
	pc86_is_content
	wdtool interleave "$dev" 3 --drive ST-225 --journal journal --yes
	pc86_is_content
	[[ $(wdsim track d.sim 614 3) == *"2 8 14 3"* ]]
	wdsim export d.sim after.raw
	cmp truth.raw after.raw
	wdsim stats d.sim | jq -e '.stray_writes + .wrong_precomp == 0'
}
