# SPDX-License-Identifier: GPL-2.0-only
# wdtool rescue: grades, limits, resuming, and what it refuses.
# shellcheck disable=SC2030,SC2031,SC2154 # run sets $output and $stderr

load ../support/common
load ../support/rescue

@test "a sound drive gives its image, a finished map and a true report" {
	damaged_drive 10,4,17 </dev/null
	rescue 0 --json --svg map.svg
	cmp d.img truth.raw
	ddrescuelog -D d.map
	[ "$output" = "$(cat d.img.report.json)" ]
	report ".sha256 == \"$(sha256sum <d.img | cut -d' ' -f1)\" and
		.version == 1 and .state == \"finished\" and .sectors == [] and
		.geometry == {cylinders: 10, heads: 4, sectors: 17} and
		.counts.verified == 680 and .interleave == 3"
	[ "$(sim_stat d.sim seeks)" -le 10 ]
	grep -q '<svg' map.svg
}

@test "these tests would see a wrong sector" {
	damaged_drive 2,1,17 </dev/null
	rescue 0
	echo wrong | dd of=d.img seek=20 conv=notrunc status=none
	[ "$(wrong_sectors)" = 20 ]
}

@test "each kind of damage gets its grade, and keeps it over a resume" {
	local grades='[.sectors[] | [.lba, .grade, .fault, .saved]] == [
		[68, "corrected", "data", true], [69, "probable", "data", false],
		[70, "unrecovered", "data", false], [71, "verified", "data", true],
		[72, "unrecovered", "no-id", false],
		[73, "unrecovered", "no-data-mark", false],
		[74, "marked", "marked", false]]'

	damaged_drive 4,4,17 <<-'END'
	burst 1 0 1 100 5
	burst 1 0 2 100 9
	burst 1 0 3 0 40
	weak 1 0 4 24 0.25
	noid 1 0 5
	nodam 1 0 6
	marked 1 0 7
	END
	rescue 3
	report "$grades"
	[ "$(map_sectors - | xargs)" = "69 70 72 73 74" ]
	[[ $output == *"1 marked"* && $output == *--accept-probable* ]]
	report ".sectors[1].data == \"$(od -An -v -tx1 -j $((69 * 512)) -N512 \
		truth.raw | tr -d ' \n')\" and .sectors[1].burst_bits == 9 and
		(.sectors[2] | (.check | length) == 8 and .readings <= 12)"
	rescue 3
	report "$grades"

	rescue 3 --accept-probable
	[ "$(map_sectors - | xargs)" = "70 72 73 74" ]
	rescue 3
	report '.sectors[1] | .grade == "probable" and .saved'
}

@test "readings of earlier runs count in the vote" {
	local runs=0

	# No single reading of this sector is ever right.
	echo "weak 1 1 1 60 0.2" | damaged_drive 3,2,17
	rescue 3 --retries 2
	until wdtool rescue sim:d.sim d.img d.map --retries 2 >/dev/null; do
		[ $((++runs)) -lt 30 ]
	done
	cmp d.img truth.raw
	report '.sectors[0] | .grade == "verified" and .readings > 4'
}

@test "a range, a choice of heads and a time limit are kept" {
	damaged_drive 30,4,17 </dev/null
	rescue 0 --cylinders 2-3 --heads 1,3
	[ "$(map_sectors + | xargs)" = \
		"$(echo {153..169} {187..203} {221..237} {255..271})" ]
	rescue 3 --time-limit 1s
	report '.state == "time-limit" and .seconds < 1.2 and .counts.untried > 0'
	rescue 0
	cmp d.img truth.raw
}

@test "ddrescue resumes our map, and we resume its" {
	damaged_drive 10,4,17 </dev/null
	rescue 0 --cylinders 4-5
	ddrescue -q -s 100000 truth.raw d.img d.map
	rescue 0 --cylinders 9
	report '.counts | .inherited == 195 and .verified == 3 * 68'
	ddrescue -q truth.raw d.img d.map
	cmp d.img truth.raw

	rm d.img* d.map
	ddrescue -q -s 100000 truth.raw d.img d.map
	rescue 0
	cmp d.img truth.raw
}

@test "the files that missing sectors belong to are named" {
	local lba

	dos_disk 20,4,17
	printf 'first %2000s needle' '' >'a&b.txt'
	mmd -i "$VOLUME" ::/docs
	mcopy -i "$VOLUME" 'a&b.txt' ::/docs
	lba=$(lbas_with needle)
	echo "noid $((lba / 68)) $((lba / 17 % 4)) $((lba % 17 + 1))" |
		damaged_drive 20,4,17
	rescue 3
	[[ $output == *"/DOCS/A&B.TXT: 1 sector missing"* ]]
	report "[.files[] | [.path, .missing, .first_missing]] ==
		[[\"/DOCS/A&B.TXT\", 1, $lba]]"
}

@test "a drive that dies leaves all that it gave" {
	echo "dies 1.3" | damaged_drive 30,4,17
	rescue 3
	[[ $stderr == *"does not respond"* ]]
	report '.state == "drive-failed" and .counts.verified > 300 and
		.counts.unrecovered == 0'
	damaged_drive 30,4,17 </dev/null
	rescue 0
	cmp d.img truth.raw
}

@test "resuming on another drive of the same kind does not go unnoticed" {
	damaged_drive 4,2,17 </dev/null
	rescue 0 --cylinders 0
	rescue 0 --cylinders 0-1
	[[ $stderr != *warning* ]]
	wdsim create other.sim --geometry 4,2,17
	run -2 wdtool rescue sim:other.sim d.img d.map
	[[ $output == *"sector 0 of sim:other.sim differs"* ]]
	rescue 0
	rescue 0
	[[ $output == *"nothing to read"* ]]
}

@test "a disk of another make is named as such" {
	damaged_drive 10,2,17 --formatted-by other </dev/null
	rescue 1
	[[ $stderr == *"Do not format it"* ]]
}

checksums() {
	find . \( -name 'd.img*' -o -name d.map \) -exec cksum {} + | sort
}

refused() {
	local before

	before=$(checksums)
	run -2 wdtool rescue sim:d.sim "${@:2}"
	[[ $output == *"$1"* ]]
	[ "$(checksums)" = "$before" ]
}

@test "files of another drive are refused and left alone" {
	damaged_drive 10,4,17 </dev/null
	rescue 0 --cylinders 0-4
	refused "geometry 10,4,17, not 20,2,17" d.img d.map --geometry 20,2,17
	rm d.img.readings
	refused "geometry 10,4,17, not 20,2,17" d.img d.map --geometry 20,2,17
	sed -i '/^#/d' d.map
	refused "drive of 348160 bytes" d.img d.map --geometry 9,4,17
	refused "new.img is missing" new.img d.map --geometry 10,4,17
	truncate -s 348161 d.img
	refused "d.img has 348161 bytes" d.img d.map --geometry 10,4,17
	truncate -s 512 d.img
	refused "d.img is too short" d.img d.map --geometry 10,4,17
	echo "0x55000 zero +" >>d.map
	refused "line 4" d.img d.map --geometry 10,4,17

	rm d.map
	refused --force d.img d.map --geometry 10,4,17
	rescue 0 --force
	cmp d.img truth.raw
}

@test "no output may be the source or another output, and limits must parse" {
	damaged_drive 10,4,17 </dev/null
	ln d.sim other
	refused "the source" other d.map --force
	refused "the source" d.img d.sim
	refused "the source" d.img d.map --svg ./d.sim
	refused "same file" d.img ./d.img
	refused "same file" d.img d.img.report.json
	refused "not a regular file" . d.map
	refused "No such file" nowhere/d.img d.map
	refused "like 90s" d.img d.map --time-limit 1.5h
	refused "within 0-3" d.img d.map --geometry 10,4,17 --heads 4
	refused "within 0-9" d.img d.map --geometry 10,4,17 --cylinders 3-10
	[ "$(sim_stat d.sim commands)" -eq 0 ]
}

@test "the report stays JSON whatever the image is called" {
	local name=$'a"b\\c\n\e[2J\xff'

	damaged_drive 2,1,17 </dev/null
	wdtool rescue sim:d.sim "$name" d.map --geometry 2,1,17 --json >out
	jq -e '.image == "a\"b\\c\n\\x1b[2J\\xff"' out
}
