# SPDX-License-Identifier: GPL-2.0-only
# wdtool rescue: its repairs, how much effort it spends, and --wait.
# shellcheck disable=SC2154 # run sets $output and $stderr

load ../support/common
load ../support/rescue

repairs_are() {
	report "[.sectors[] | [.lba, .grade, .repair]] == $1"
}

@test "a cold drive counts, however much noise the warm one gave" {
	printf 'weak %s 1 5 60 0.5\n' {1..4} | damaged_drive 5,2,17
	for _ in {1..5}; do
		run -3 wdtool rescue sim:d.sim d.img d.map --geometry 5,2,17
	done
	printf 'weak %s 1 5 60 0.15\n' {1..3} | cat - <(echo "burst 4 1 5 9 4") |
		damaged_drive 5,2,17
	rescue 0
	report '[.sectors[].grade] == ["verified", "verified", "verified", "corrected"]'
}

@test "two stray bits are probable, and RLL mends more" {
	printf 'burst 1 0 1 %s 1\n' 70 3001 | damaged_drive 3,2,17
	rescue 3
	repairs_are '[[34, "probable", "two-bits"]]'
	rescue 0 --accept-probable --retries 0

	rm d.img* d.map truth.raw
	printf 'burst 1 0 %s\n' "1 70 25" "2 70 34" 3\ {9,2000}\ 7 4\ {9,2000}\ 11 |
		damaged_drive 3,2,26 --card wd1006-rll
	rescue 3
	repairs_are '[[52, "corrected", "burst"], [53, "probable", "burst"],
		[54, "corrected", "two-bursts"], [55, "probable", "two-bursts"]]'
	rescue 0 --accept-probable --retries 0
}

@test "a fill pattern and the other FAT verify a sector with a long burst" {
	local fat

	dos_disk 20,4,17
	random_image big 300 3
	mcopy -i "$VOLUME" big ::/
	head -c 512 /dev/zero | tr '\0' '\366' |
		dd of=truth.raw seek=1200 conv=notrunc status=none
	fat=$((17 + $(od -An -tu2 -j $((17 * 512 + 14)) -N2 truth.raw)))
	printf 'burst %s 50 700\n' "0 1 $((fat - 16))" "17 2 11" "17 2 12" |
		damaged_drive 20,4,17
	rescue 3
	repairs_are "[[$fat, \"verified\", \"copy\"], [1200, \"verified\", \"fill\"],
		[1201, \"unrecovered\", null]]"
}

@test "a marked sector is saved only if the card hands over its own data" {
	local faults=$'marked 1 0 4\nmarked 2 1 9\nburst 2 1 9 80 4' card

	for card in wd1003 wd1006; do
		rm -f d.img* d.map
		damaged_drive 4,2,17 --card $card <<<"$faults"
		rescue 3
		report '.counts.marked == 2 and all(.sectors[]; has("data") | not)'

		wdsim set d.sim bad-block-data=yes
		rescue 0
		report '[.sectors[] | [.grade, .fault]] ==
			[["verified", "marked"], ["corrected", "marked"]]'
	done
}

@test "no card's buffer passes for a marked sector, though sectors repeat" {
	local card handed

	random_image few 5
	for _ in {1..68}; do cat few; done >truth.raw
	random_image some 170 2
	dd if=some of=truth.raw conv=notrunc status=none
	RANDOM=7
	for card in wd1002 wd1003 wd1006 wd1006-rll; do
		for handed in no yes; do
			rm -f d.img* d.map
			for _ in {1..30}; do
				echo "marked $((RANDOM % 10)) $((RANDOM % 2)) $((RANDOM % 17 + 1))"
			done | damaged_drive 10,2,17 --card $card --set bad-block-data=$handed
			rescue 3
			report "any(.sectors[]; .saved) == (\"$handed\" == \"yes\")"
		done
	done
}

@test "a hopeless zone is left, but not what yields in it or lies apart" {
	{
		printf 'nodam %s\n' {4..23}\ 0\ {1..17}
		printf 'nodam %s 0.9\n' {24..33}\ 0\ {1..17}
		printf 'noid %s 0.95\n' "1 0 5" "9 1 3" "20 1 8" "37 0 2"
	} | damaged_drive 40,2,17
	rescue 3
	report '.counts.unrecovered == 20 * 17 and .seconds < 150'
}

@test "a zone that gives little gives it all, and is not said to be left" {
	printf 'weak %s 200 0.5\n' {2..37}\ 1\ {1..17} |
		awk 'NR % 50 == 1 { $5 = 24; $6 = 0.25 } 1' | damaged_drive 40,2,17
	rescue 3
	report '.counts.unrecovered == 36 * 17 - 13'

	rm d.img* d.map
	printf 'weak %s 12 0.5\n' {2..9}\ 1\ {1..17} | damaged_drive 40,2,17
	rescue 0
	report '.diagnosis == []'
}

@test "a further run samples other tracks of a zone" {
	local nr_runs=1

	printf 'weak %s 200 0.5\n' {2..49}\ 1\ {1..3} |
		sed 's/^weak 13 1 2 .*/weak 13 1 2 24 0.3/' | damaged_drive 52,2,17
	rescue 3
	while report '.counts.unrecovered == 144'; do
		((nr_runs++ < 4))
		rescue 3
	done
	((nr_runs > 1))
}

@test "random damage is not taken for a pattern" {
	local seed

	for seed in {1..12}; do
		rm -f d.img* d.map
		RANDOM=$seed
		for _ in $(seq $((seed * 30))); do
			echo "$((RANDOM % 99 + 1)) $((RANDOM % 4)) $((RANDOM % 17 + 1))"
		done >places
		sed '1~2s/.*/noid & 0.97/; 2~2s/^/nodam /' places | damaged_drive 100,4,17
		rescue 3 --retries 8
		report '[.diagnosis[].kind] - ["scattered", "rare-ids", "zones-left"] == []'
	done
}

@test "--persist tries every sector until it is stopped, or has them all" {
	printf 'noid %s\n' {2..9}\ 1\ {1..17} | damaged_drive 12,2,17
	rescue 3 --persist --time-limit 30m
	report '.state == "time-limit" and .seconds >= 1800'

	rm d.img* d.map
	damaged_drive 12,2,17 <<<$'noid 3 1 4 0.9998\nnoid 7 0 2 0.9998'
	rescue 0 --persist
}

@test "--wait sits out a drive that is switched off, but not for ever" {
	damaged_drive 12,2,17 <<<"powercycle after 0.5 for 100"
	rescue 3
	[[ $output == *--wait* ]]

	rm d.img* d.map
	damaged_drive 12,2,17 <<<$'spinup 90\npowercycle after 90.5 for 100'
	rescue 0 --wait 5m
	cmp d.img truth.raw

	rm d.img* d.map
	damaged_drive 12,2,17 <<<"dies 0.5"
	rescue 3 --wait 5m
	report '.state == "drive-failed" and .seconds > 300 and .seconds < 330'
}

@test "--wait carries on whenever the drive drops out, with no geometry too" {
	local at

	for at in {1..330..23}; do
		rm -f d.img* d.map
		damaged_drive 12,2,17 <<<"powercycle at $at for 100"
		run -0 wdtool rescue sim:d.sim d.img d.map --wait 5m
		cmp d.img truth.raw
	done

	rm d.img* d.map truth.raw
	printf '%s\n' 'powercycle 0.02 for 60' "weak "{3..9}" 1 4 24 0.25" |
		damaged_drive 40,4,17
	rescue 0 --wait 30m
}
