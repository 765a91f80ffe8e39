# SPDX-License-Identifier: GPL-2.0-only
# wdtool rescue on whole drives: its targets in the model's time, and accidents.

load ../support/common
load ../support/rescue

ST225=615,4,17

saved() {
	jq .counts.saved d.img.report.json
}

figure() {
	echo "# $*" >&3
}

# at_most LIMIT: revolutions a track of an ST-225.
at_most() {
	figure "$(wdsim stats d.sim | jq '.revolutions / 2460') revolutions a track"
	wdsim stats d.sim | jq -e ".revolutions / 2460 <= $1"
}

start_over() {
	rm -f d.img* d.map
}

# An ST-225 three quarters full, with nested directories far from its start.
crowded_disk() {
	dos_disk "$ST225"
	random_image big 30000 3
	mmd -i "$VOLUME" ::/top
	mcopy -i "$VOLUME" big ::/
	for dir in far{1..6} far{1..6}/deep; do
		mmd -i "$VOLUME" "::/top/$dir"
		head -c 100000 big | mcopy -i "$VOLUME" - "::/top/$dir/file"
	done
}

@test "a sound ST-225 is read at the speed of the platter" {
	crowded_disk
	damaged_drive "$ST225" </dev/null
	rescue 0
	at_most 2.6

	start_over
	damaged_drive "$ST225" --card wd1006 --interleave 1 --skew 1 \
		--cylinder-skew 6 </dev/null
	rescue 0
	at_most 1.45
}

@test "a dead head costs the other heads no time, and the run ends" {
	local healthy

	damaged_drive "$ST225" </dev/null
	rescue 0
	healthy=$(jq '.seconds | floor' d.img.report.json)

	start_over
	echo "deadhead 2" | damaged_drive "$ST225"
	rescue 3 --time-limit "$healthy"
	[ "$(saved)" -eq 31365 ]
	rescue 3
	report '.counts.unrecovered + .counts.untried == 10455 and .seconds < 120'
	[ "$(sim_stat d.sim restores)" -le 3 ]
}

# readable_metadata HEAD LAST: sectors 0 to LAST and the subdirectories, less
# what lies under HEAD.
readable_metadata() {
	{ seq 0 "$2"; lbas_with '..         '; } |
		awk -v dead="$1" 'int($1 / 17) % 4 != dead'
}

@test "a dead head and 60 s to live: tables, directories and 80% of the rest" {
	local healthy head

	# Head 0 has sector 0, head 1 the boot sector, and head 2 the root.
	crowded_disk
	damaged_drive "$ST225" </dev/null
	rescue 3 --time-limit 60
	healthy=$(saved)

	for head in 0 1 2; do
		start_over
		printf 'deadhead %s\ndies 60\n' "$head" | damaged_drive "$ST225"
		rescue 3
		figure "head $head dead, 60 s: $(saved) sectors; sound: $healthy"
		[ "$(saved)" -ge $((healthy * 80 / 100)) ]
		map_sectors + >good
		readable_metadata "$head" 140 >wanted
		run -1 grep -vxFf good wanted
	done
}

@test "24 weak bits at P=0.25: at least 95% come back verified" {
	printf 'weak %s 24 0.25\n' {0..19}\ {0..3}\ {2,7,8,13,17} |
		damaged_drive 20,4,17
	run wdtool rescue sim:d.sim d.img d.map --geometry 20,4,17
	[ -z "$(wrong_sectors)" ]
	figure "$(jq '.counts.verified - 960' d.img.report.json) of 400 verified"
	report '[.sectors[] | select(.grade == "verified")] | length >= 380'
	no_violations d.sim
}

@test "a zone without IDs hides neither its far side nor an island in it" {
	printf 'noid %s\n' {20..49}\ 1\ {1..17} | grep -vx 'noid 35 1 9' |
		damaged_drive 80,2,17
	rescue 3
	[ "$(saved)" -eq $((80 * 34 - 30 * 17 + 1)) ]
}

@test "killed at random moments and resumed, it ends with the same image" {
	# Each run tries a sample of its own under the dead head.
	local outcome='[.sha256, .heads[:3], .counts.saved]' kills=0

	{
		echo "deadhead 3"
		printf 'weak %s 1 4 24 0.25\n' {0..199..5}
		printf 'burst %s 0 9 77 4\n' {0..199..7}
		printf 'burst %s 2 1 77 30\n' {0..199..9}
	} | damaged_drive 200,4,17
	rescue 3
	jq -c "$outcome" d.img.report.json >expected

	RANDOM=5
	for _ in 1 2; do
		start_over
		for _ in {1..6}; do
			run timeout -s KILL "0.0$((RANDOM % 80 + 10))" wdtool rescue \
				sim:d.sim d.img d.map --geometry 200,4,17
			kills=$((kills + (status == 137)))
			[ -e d.img.report.json ] || continue
			[ -z "$(wrong_sectors)" ]
			report '.version == 1'
		done
		rescue 3
		jq -c "$outcome" d.img.report.json | diff expected -
	done
	[ "$kills" -gt 0 ]
}

@test "a file that cannot grow ends the run with a true map and report" {
	damaged_drive 30,4,17 </dev/null
	rescue 0 --cylinders 0
	run -1 prlimit --fsize=$((600 * 512)) wdtool rescue sim:d.sim d.img d.map
	[[ $output == *"cannot write d.img: File too large"* ]]
	[ -z "$(wrong_sectors)" ]
	report ".state == \"error\" and .counts.saved == 595 and
		.sha256 == \"$(sha256sum <d.img | cut -d' ' -f1)\""
	[ "$(map_sectors + | wc -l)" -eq 595 ]
	rescue 0
	cmp d.img truth.raw
}
