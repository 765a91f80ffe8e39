# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Every verb that drives a card, under a given setting of the model's switches.

CARDS=(wd1003 wd1006 wd1002 wd1006-rll)

# every_verb CARD SETTING...: they work on drive 1, and leave drive 0 alone.
# If a command for an absent drive is fatal, there is only one.
every_verb() {
	local dev=sim:other,disk:1 settings=("${@:2}") sectors=17 shape given=() file

	echo "$*"
	[[ $* != *absent-drive=fatal* ]] || dev=sim:disk
	[[ $1 != *rll ]] || sectors=26
	shape=(--geometry "6,3,$sectors")
	rm -f other disk out.*
	random_image old.img $((18 * sectors)) 1
	random_image new.img $((18 * sectors)) 2
	for file in other disk; do
		wdsim create $file "${shape[@]}" --card "$1" --image old.img \
			"${settings[@]/#/--set=}"
	done

	wdtool probe $dev --cylinders --json |
		jq -e "[.cylinders, .heads, .sectors] | debug == [6, 3, $sectors]"
	wdtool diag $dev
	wdtool survey $dev "${shape[@]}"
	# Only an emulator goes by the geometry, and there nothing rotates.
	[[ $* != *addressing=image* || $* == *rotation=no* ]] || given=("${shape[@]}")
	wdtool sector $dev 2 1 5 "${given[@]}" --json | jq -r .data | xxd -r -p |
		cmp -n 512 - old.img 0 $(((7 * sectors + 4) * 512))
	wdtool scan $dev "${shape[@]}"
	wdtool defects $dev "${shape[@]}"
	wdtool exercise $dev "${shape[@]}" --time-limit 5s
	wdtool refresh $dev "${shape[@]}" --all --journal out.journal --yes --force
	wdtool interleave $dev 2 "${shape[@]}" --journal out.journal --yes --force
	wdtool rescue $dev out.img out.map "${shape[@]}" --quiet
	cmp out.img old.img
	wdtool format $dev "${shape[@]}" --yes --force
	wdtool restore new.img $dev "${shape[@]}" --yes --force
	wdtool park $dev "${shape[@]}"

	wdsim export disk out.now
	cmp out.now new.img
	wdsim stats other | jq -e '.seeks + .reads + .writes + .formats == 0'
	no_violations other disk
}

# random_switches SEED: a value for each switch. The probe cannot count the heads
# of a blank emulated disk that refuses sector 0, and no emulator does.
random_switches() {
	local settings

	settings=$(wdsim switches | awk -v seed="$1" '{
		seed = (seed * 48271 + 11) % 2147483647
		print $1 "=" $(2 + int(seed / 64) % (NF - 1))
	}')
	[[ $settings != *addressing=image* ]] ||
		settings=$(sed '/^sector-zero=/d' <<<"$settings")
	echo "$settings"
}

# at_random FIRST LAST: every verb, under the switches of each of those seeds.
at_random() {
	local seed settings

	for seed in $(seq "$1" "$2"); do
		mapfile -t settings < <(random_switches "$seed")
		every_verb "${CARDS[seed % 4]}" "${settings[@]}"
	done
}
