#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdtool format and interleave on every drive and every kind of card.

load ../support/common
load ../support/format

@test "no drive in the table is refused its own last cylinder" {
	names=$(wdtool drives --json | jq -r '.drives[] | "\(.cylinders - 2) \(.name)"')
	[ "$(wc -l <<<"$names")" -gt 60 ]
	while read -r last name; do
		wdsim create disk --drive "$name" --blank
		wdtool format sim:disk --drive "$name" --from "$last" \
			--interleave 3 --no-verify --yes
		unharmed
	done <<<"$names"
}

# long/format.bats has the card that translates, and emulators, which have no flaws.
@test "format, tune, interleave and refresh work with every setting of the model" {
	random_image before.img 408
	while read -r name _ values; do
		for value in $values; do
			echo "$name=$value"
			wdsim create disk --geometry 6,4,17 --card wd1006 \
				--image before.img --set "$name=$value"
			add_faults 'marked 1 1 8' 'flaw 2 2 10380 8'
			run -3 wdtool interleave sim:disk --geometry 6,4,17 auto \
				--journal journal --yes --force
			wdtool tune sim:disk --geometry 6,4,17 --journal journal --yes
			same_data
			run wdtool refresh sim:disk --geometry 6,4,17 --all --from 2 \
				--journal journal --yes
			[[ $status == 0 && $output == *'16 rewritten'* ]]
			same_data
			add_faults 'flaw 3 0 3300 3'
			run -3 wdtool format sim:disk --geometry 6,4,17 --yes
			[[ $output == *'on 2 of 24 tracks'* ]]
			[[ " $(marked_slots 1 1) " == *' 4 '* ]]
			[ "$(marked_slots 3 0)" = 5 ]
			unharmed
		done
	done < <(wdsim switches | grep -v '^translate \|^rotation ')
}

@test "an IDE disk is refused by each verb" {
	random_image disk.img "$SECTORS"
	cp disk.img before.img
	run -0 "$ROOT/tests/vm/run" --ide "disk.img,$SHAPE" - <<-END
		modprobe wd1003
		for words in 'format /dev/wda' 'tune /dev/wda --journal j' \
			'interleave /dev/wda 2 --journal j' 'refresh /dev/wda --journal j'; do
			wdtool \$words --geometry $SHAPE --yes --force
			echo "status \$?"
		done
	END
	[ "$(grep -c 'answers IDENTIFY' <<<"$output")" = 4 ]
	[ "$(grep -c 'status 2' <<<"$output")" = 4 ]
	cmp disk.img before.img
}
