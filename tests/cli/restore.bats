# SPDX-License-Identifier: GPL-2.0-only
# wdtool restore, on the model.

load ../support/common

SHAPE=(--geometry '8,4,17')

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	random_image disk.img $((8 * 4 * 17))
}

teardown() {
	no_violations d.sim
}

# faulty_drive FAULT...
faulty_drive() {
	printf '%s\n' "$@" >faults
	wdsim create d.sim "${SHAPE[@]}" --faults faults
}

# refused WORDS ARGUMENT...
refused() {
	run -2 wdtool restore "${@:2}"
	[[ $output == *"$1"* ]]
	[ "$(sim_stat d.sim writes)" = 0 ]
}

# A FAT volume whose only file takes up sectors 100 to 400 at least.
dos_image() {
	rm disk.img
	mformat -C -i disk.img -t 8 -h 4 -s 17 -c 1 -r 2 ::
	random_image data 400
	mcopy -i disk.img data ::LETTER.TXT
}

@test "raw, VHD and HDI images all reach the platters" {
	local name seed=1

	wdsim create d.sim "${SHAPE[@]}"
	for name in a.img a.vhd a.hdi; do
		random_image disk.img 544 $((++seed))
		wdtool convert disk.img $name "${SHAPE[@]}"
		run -0 wdtool restore $name sim:d.sim "${SHAPE[@]}" --yes
		[[ $output == *'Wrote and verified 544 of 544 sectors'* ]]
		wdsim export d.sim $name.back
		cmp disk.img $name.back
	done
}

@test "it needs --yes, and --force over a file system" {
	wdsim create d.sim "${SHAPE[@]}"
	refused --yes disk.img sim:d.sim "${SHAPE[@]}"
	dos_image
	rm d.sim
	wdsim create d.sim "${SHAPE[@]}" --image disk.img
	refused --force disk.img sim:d.sim "${SHAPE[@]}" --yes
	wdtool restore disk.img sim:d.sim "${SHAPE[@]}" --yes --force
}

@test "an image of another geometry or size is refused" {
	wdsim create d.sim "${SHAPE[@]}"
	wdtool convert disk.img a.vhd --geometry 16,2,17
	refused 'geometry 16,2,17, but sim:d.sim has 8,4,17' \
		a.vhd sim:d.sim "${SHAPE[@]}" --yes --force
	refused 'has no geometry' a.vhd sim:d.sim --yes
	truncate -s -512 disk.img
	refused 'holds 543 sectors' disk.img sim:d.sim "${SHAPE[@]}" --yes --force
}

@test "a drive that belies the geometry is refused" {
	local row

	for row in '8,6,17:6 heads' '8,3,17 --set missing-head=alias:3 heads' \
		'8,4,16:16 sectors' '8,4,26 --card wd1006-rll:26 sectors' \
		'8,4,17 --blank:shows no format'; do
		rm -f d.sim
		# shellcheck disable=SC2086
		wdsim create d.sim --geometry ${row%:*}
		refused "${row#*:}" disk.img sim:d.sim "${SHAPE[@]}" --yes --force
		no_violations d.sim
	done
}

@test "data for a marked sector is reported with its file, and the rest lands" {
	dos_image
	faulty_drive 'marked 2 1 5' 'marked 7 3 17'
	run -3 wdtool restore disk.img sim:d.sim "${SHAPE[@]}" --yes
	[[ $output == *'2    1      5     157  marked bad; part of /LETTER.TXT'* ]]
	[[ $output == *'543  marked bad; blank in the image'* ]]
	wdsim export d.sim back.img
	[ "$(cmp -l disk.img back.img | awk '{ print int(($1 - 1) / 512) }' | uniq)" = 157 ]
	[[ $(wdsim track d.sim 2 1) == *'5*'* ]]
}

@test "a sector that does not hold its data is not counted as written" {
	faulty_drive 'weak 3 2 9 200 0.5' 'noid 4 0 2' 'marked 5 0 1'
	run -3 --separate-stderr wdtool restore disk.img sim:d.sim "${SHAPE[@]}" --yes --json
	jq -e '.written == 541 and .failed == 2 and .marked == 1 and
		[.defects[] | [.cylinder, .head, .sector, .blank]] ==
		[[3, 2, 9, false], [4, 0, 2, false], [5, 0, 1, false]]' <<<"$output"
}

@test "a dead head or a dying drive stops it, and it says where" {
	faulty_drive 'deadhead 2'
	run -1 wdtool restore disk.img sim:d.sim "${SHAPE[@]}" --yes --force
	[[ $output == *'head 2 finds no ID'*'Stopped at cylinder 3'* ]]
	no_violations d.sim
	rm d.sim
	# Large enough to outlast the checks, but not the writing.
	random_image disk.img $((200 * 4 * 17))
	echo 'dies 40' >faults
	wdsim create d.sim --geometry 200,4,17 --faults faults
	run -1 wdtool restore disk.img sim:d.sim --geometry 200,4,17 --yes
	[[ $output == *'holds only part of the image'* ]]
}

@test "every card, and a drive that faults on an absent head, takes the image" {
	local card

	for card in wd1002 wd1003 wd1006; do
		rm -f d.sim back.img
		wdsim create d.sim "${SHAPE[@]}" --card $card --set missing-head=fault
		wdtool restore disk.img sim:d.sim "${SHAPE[@]}" --yes
		wdsim export d.sim back.img
		cmp disk.img back.img
		no_violations d.sim
	done
}

@test "heads from 8 up work, but not when they are the first eight again" {
	local heads

	for heads in 15 9; do
		random_image disk.img $((4 * heads * 17))
		wdsim create d.sim --geometry 4,$heads,17
		wdtool restore disk.img sim:d.sim --geometry 4,$heads,17 --yes
		wdsim export d.sim $heads.img
		cmp disk.img $heads.img
		no_violations d.sim
		rm d.sim
	done
	wdsim create d.sim --geometry 4,8,17 --set missing-head=alias
	refused '8 heads' disk.img sim:d.sim --geometry 4,9,17 --yes
}

@test "it warns when the image is an unfinished rescue" {
	wdsim create old.sim "${SHAPE[@]}" --image disk.img
	wdsim create d.sim "${SHAPE[@]}"
	wdtool rescue sim:old.sim a.img a.map "${SHAPE[@]}" --cylinders 0-5
	run -0 wdtool restore a.img sim:d.sim "${SHAPE[@]}" --yes
	[[ $output == *'a.img is an unfinished rescue: 136 of its sectors'* ]]
	wdtool rescue sim:old.sim a.img a.map "${SHAPE[@]}"
	run -0 wdtool restore a.img sim:d.sim "${SHAPE[@]}" --yes
	[[ $output != *unfinished* ]]
}
